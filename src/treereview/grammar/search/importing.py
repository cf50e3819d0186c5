"""Import NLTK without the libraries that it can do without."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_OPTIONAL = ("scipy", "sklearn")


class _Refusal:
    """An import hook. Other threads may need these libraries meanwhile, and get them."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name.partition(".")[0] in _OPTIONAL and threading.get_ident() == self._thread:
            raise ModuleNotFoundError(f"{name} is not wanted here", name=name)


@contextmanager
def without_statistics() -> Iterator[None]:
    """NLTK tries to import SciPy and scikit-learn, which is most of its start-up time.

    Refused them, it behaves as where they are not installed: it lacks its scikit-learn wrappers
    and a few statistical tests, none of which treereview uses.
    """
    refusal = _Refusal()
    # A new list each time, since another thread may be going through the old one.
    sys.meta_path = [refusal, *sys.meta_path]
    try:
        yield
    finally:
        sys.meta_path = [finder for finder in sys.meta_path if finder is not refusal]
