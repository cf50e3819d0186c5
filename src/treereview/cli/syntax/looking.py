"""`rank` and `show`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task


def _rank(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("--top", type=natural, metavar="N", help="only the first N rules")
    arguments.add_format(parser, "table", "tsv", "json")
    arguments.add_shared(parser)


def _show(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("--rule", required=True, help='such as "NP -> DT NN"')
    parser.add_argument(
        "--top", type=natural, metavar="N", help="how many occurrences (default: 5; all in JSON)"
    )
    arguments.add_format(parser, "text", "json")
    arguments.add_ascii(parser)
    arguments.add_grammaticality(parser)
    arguments.add_shared(parser)


COMMANDS = (
    Command(
        "rank", Task.LOOK, "list the rules, most suspect first", "wsj/ --top 20", "rank:rank", _rank
    ),
    Command(
        "show",
        Task.LOOK,
        "print one rule's relatives and trees",
        'wsj/ --rule "VP -> RB"',
        "show:show",
        _show,
    ),
)
