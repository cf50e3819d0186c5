"""How long work says how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Is told the share of the work that is done. It may raise, to stop the work."""
