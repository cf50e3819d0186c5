"""`search`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _search(parser: Parser) -> None:
    arguments.add_paths(parser)
    query = parser.add_mutually_exclusive_group(required=True)
    query.add_argument(
        "--words", metavar="TEXT", help='a word or a sequence, such as "in order to"'
    )
    query.add_argument("--tgrep", metavar="PATTERN", help='a tree pattern, such as "NP < VBZ"')
    arguments.add_top(parser, "hits, though all are tallied", "5; all in TSV and JSON")
    arguments.add_format(parser, "text", "tsv", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


COMMANDS = (
    Command(
        "search",
        Task.LOOK,
        "find words or a tree pattern, tallied by rule",
        'wsj/ --tgrep "NP < VBZ"',
        "search:search",
        _search,
    ),
)
