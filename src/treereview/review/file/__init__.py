"""The format of the annotation file: reading it, and laying it out."""
