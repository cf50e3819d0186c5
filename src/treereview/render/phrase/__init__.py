"""Phrase-structure trees: nested boxes, folded to fit a pane."""
