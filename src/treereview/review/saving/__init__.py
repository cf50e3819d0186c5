"""Keeping verdicts safe: which file they belong in, the store that writes it, and undo."""
