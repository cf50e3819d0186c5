"""Find words and TGrep patterns in a treebank. `query.Query` is the way in."""
