"""Smaller grammars: Krotov and others 1998, "Compacting the Penn Treebank Grammar"."""
