"""`scheme`."""

import tomllib
from argparse import Namespace

from treereview.cli.json_results import print_json
from treereview.errors import SchemeError
from treereview.schemes.scheme_files import BUILT_IN, built_in_text


def scheme(given: Namespace) -> int:
    if given.name is not None and given.name not in BUILT_IN:
        raise SchemeError(
            f'"{given.name}" is not one of the built-in schemes: {", ".join(BUILT_IN)}'
        )
    text = built_in_text(given.name) if given.name else "".join(f"{name}\n" for name in BUILT_IN)
    if given.format == "json":
        print_json(tomllib.loads(text) if given.name else {"schemes": list(BUILT_IN)})
    else:
        print(text, end="")
    return 0
