"""The terminal itself: its driver, its signals, its styles and the user's editor."""
