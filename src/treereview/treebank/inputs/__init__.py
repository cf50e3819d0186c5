"""From what a user names to text: paths, pipes, archives and encodings."""
