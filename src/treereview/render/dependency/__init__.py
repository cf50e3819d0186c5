"""Dependency trees: arcs over the words, and lists of a word a line."""
