"""The app: it wires panes, screens and one table of actions to a review."""
