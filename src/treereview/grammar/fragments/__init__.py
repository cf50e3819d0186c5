"""Tree fragments: connected pieces of trees, each made of whole rules."""
