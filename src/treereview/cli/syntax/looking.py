"""`rank` and `show`."""

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _rank(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument(
        "--filter",
        metavar="TEXT",
        help='as after / in the reviewer, such as "NP -> count:1 unjudged" or why:tag',
    )
    arguments.add_top(parser, "rules")
    arguments.add_format(parser, "table", "tsv", "json")
    arguments.add_ascii(parser)
    arguments.add_shared(parser)


def _show(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("--rule", required=True, metavar="RULE", help='such as "NP -> DT NN"')
    arguments.add_top(parser, "occurrences", "5; all in JSON")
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
