"""`export`."""

from treereview.cli.destination import write_result

__all__ = ["write_result"]
