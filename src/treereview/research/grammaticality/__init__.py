"""Telling grammatical sentences from others by the fragments in their parses."""
