"""The command line. `commands` has a file for each command; the rest is what they share."""
