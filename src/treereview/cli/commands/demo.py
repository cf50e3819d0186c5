"""`treereview demo`."""

from dataclasses import replace
from pathlib import Path

from treereview.cli.commands import review
from treereview.cli.options import Parser

SUMMARY = "review the bundled sample"
EXAMPLE = ""


Options = review.Options


def add_options(parser: Parser) -> None:
    review.add_reviewing(parser)


def run(options: Options) -> int:
    return review.run(replace(options, paths=[str(_sample_folder() / "demo")]))


def _sample_folder() -> Path:
    """Inside the package when installed from a wheel; beside src/ in a checkout."""
    package = Path(__file__).parents[2]
    inside = package / "sample_data"
    return inside if inside.is_dir() else package.parents[1] / "sample_data"
