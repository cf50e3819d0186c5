"""The most probable parse of a row of categories, under a treebank's grammar."""
