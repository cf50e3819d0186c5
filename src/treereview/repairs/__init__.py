"""Repairs: an edit to a tree, suggesting one, and the patch that makes the accepted ones."""
