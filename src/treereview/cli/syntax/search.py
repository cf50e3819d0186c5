"""`search`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task


def _search(parser: Parser) -> None:
    arguments.add_paths(parser)
    query = parser.add_mutually_exclusive_group(required=True)
    query.add_argument("--words", help='a word or a sequence, such as "in order to"')
    query.add_argument("--tgrep", metavar="PATTERN", help='a tree pattern, such as "NP < VBZ"')
    parser.add_argument(
        "--top",
        type=natural,
        metavar="N",
        help="how many hits to show (default: 5; all in TSV and JSON); the tally counts all",
    )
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
