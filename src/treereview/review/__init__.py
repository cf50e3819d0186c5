"""Verdicts: the annotation file, the queue, undo."""
