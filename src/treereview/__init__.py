"""Find and judge annotation errors in treebanks."""

__version__ = "0.1.0"
