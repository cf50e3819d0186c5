"""Speed and memory, measured in one run. docs/speed.md gives the method."""
