"""`grammar learn`, `grammar prune` and `evaluate learning`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task


def _add_learning(parser: Parser, longest: int) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="an NLTK feature grammar over tags")
    arguments.add_paths(parser)
    parser.add_argument(
        "--model", required=True, metavar="FILE", help="the constraints on new rules, in TOML"
    )
    parser.add_argument("--unary", action="store_true", help="learn rules with one daughter too")
    arguments.add_positive(
        parser, "--max-parses", 1, "learn from the first N completed parses of a sentence"
    )
    arguments.add_positive(parser, "--max-edges", 3000, "give a sentence up at N edges")
    arguments.add_max_length(parser, longest)
    arguments.add_format(parser, "table", "json")
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _learn(parser: Parser) -> None:
    _add_learning(parser, longest=25)
    parser.add_argument(
        "--pretrain",
        action="append",
        metavar="PATH",
        help="reject the rules that are unlike this treebank's; may be repeated",
    )
    meaning = "for a new grammar, its parses and their annotation file"
    arguments.add_output(parser, meaning, required=True, name="FOLDER")


def _prune(parser: Parser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="a grammar that grammar learn wrote")
    parser.add_argument("verdicts", type=Path, metavar="ANNOTATIONS", help="the verdicts on it")
    arguments.add_file_format(parser, "nltk", "json")
    # The treebank is one that `grammar learn` wrote, so there is nothing to choose in reading it.
    parser.set_defaults(
        **dict.fromkeys(("labels", "empties", "scheme", "encoding", "input_format")),
        strict=False,
        no_cache=True,
    )


def _evaluate(parser: Parser) -> None:
    _add_learning(parser, longest=15)
    parser.add_argument(
        "--sizes",
        type=arguments.positive,
        nargs=3,
        default=[20, 60, 60],
        metavar=("PRETRAIN", "TRAIN", "TEST"),
        help="the sentences in each set (default: 20 60 60)",
    )
    arguments.add_seed(parser)


COMMANDS = (
    Command(
        "grammar learn",
        Task.GRAMMAR,
        "learn the rules that a feature grammar lacks",
        "english.fcfg wsj/ --model english.toml -o learnt",
        "learn:learn",
        _learn,
    ),
    Command(
        "grammar prune",
        Task.GRAMMAR,
        "drop the learnt rules that were judged errors",
        "learnt/learnt.fcfg learnt/learnt.review.json",
        "prune:prune",
        _prune,
    ),
    Command(
        "evaluate learning",
        Task.EVALUATE,
        "compare four ways of learning a feature grammar",
        "english.fcfg wsj/ --model english.toml",
        "learning:learning",
        _evaluate,
    ),
)
