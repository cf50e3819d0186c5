"""A tree or an alignment as styled lines of text."""
