"""The app: one file per pane or dialog, one key table, one stylesheet."""
