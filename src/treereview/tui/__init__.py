"""The app: one file per pane or dialog, one key table, one stylesheet."""

import os

# Textual paints on a timer. At its usual 60 ticks a second, the wait for the next one would be
# half of the time from key to screen. The timer sleeps while there is nothing to paint.
os.environ.setdefault("TEXTUAL_FPS", "500")
