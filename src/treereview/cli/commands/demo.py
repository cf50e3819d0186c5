"""`treereview demo`."""

from dataclasses import replace

from treereview.cli.commands import review
from treereview.cli.options import Parser

SUMMARY = "review the bundled sample"
EXAMPLE = ""


Options = review.Options


def add_options(parser: Parser) -> None:
    review.add_reviewing(parser)


def run(options: Options) -> int:
    return review.run(replace(options, paths=["sample:demo"]))
