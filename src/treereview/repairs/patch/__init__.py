"""From accepted repairs to a patch. No treebank file is written to."""
