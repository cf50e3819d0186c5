"""`scheme`."""

from argparse import Namespace

from treereview.errors import SchemeError
from treereview.schemes.loader import BUILT_IN, built_in_text


def scheme(given: Namespace) -> int:
    if given.name is None:
        print(*BUILT_IN, sep="\n")
    elif given.name in BUILT_IN:
        print(built_in_text(given.name), end="")
    else:
        raise SchemeError(
            f'"{given.name}" is not one of the built-in schemes: {", ".join(BUILT_IN)}'
        )
    return 0
