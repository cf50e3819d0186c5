"""`grammar growth`, `grammar export` and `evaluate parsing`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _growth(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_positive(
        parser, "--stages", 10, "add the trees in N equal parts, and count after each"
    )
    parser.add_argument(
        "--no-compaction",
        action="store_true",
        help="leave out the compacted grammar, which is slow",
    )
    parser.add_argument("--svg", type=Path, metavar="FILE", help="write the plot to this file too")
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _export(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--without-errors", action="store_true", help="leave out the rule tokens judged errors"
    )
    parser.add_argument(
        "--terminals", choices=["tags", "words"], default="tags", help="default: %(default)s"
    )
    arguments.add_file_format(parser, "nltk", "json")
    arguments.add_ascii(parser)
    arguments.add_verdicts(parser)
    arguments.add_reading(parser)


def _parsing(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_testing(parser, 10, "the last")
    arguments.add_max_length(parser, 40)
    arguments.add_positive(
        parser, "--max-sentences", 3000, "at most N sentences to test on, evenly spaced"
    )
    arguments.add_frequency_threshold(parser, 1)
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_verdicts(parser)
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "grammar growth",
        Task.GRAMMAR,
        "plot the number of rules against the treebank's size",
        "wsj/ --svg growth.svg",
        "growth:growth",
        _growth,
    ),
    Command(
        "grammar export",
        Task.GRAMMAR,
        "write the grammar as a PCFG for NLTK",
        "wsj/ -a gold.review.json --without-errors -o wsj.pcfg",
        "pcfg:export",
        _export,
    ),
    Command(
        "evaluate parsing",
        Task.EVALUATE,
        "parse held-out trees with the grammar and smaller ones",
        "wsj/ -a gold.review.json",
        "parsing:parsing",
        _parsing,
    ),
)
