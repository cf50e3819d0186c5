"""Speed and memory, measured in one run. docs/developing.md gives the method."""
