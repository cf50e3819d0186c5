"""The papers' studies. Nothing that reviews a treebank depends on them."""
