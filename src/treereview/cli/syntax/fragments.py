"""`grammar fragments`, `grammaticality train` and `grammaticality judge`."""

from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser
from treereview.cli.command import Command, Task
from treereview.research.grammaticality.recipe import Corruption, FeatureSet, Recipe

_USUAL = Recipe()


def _add_max_rules(parser: Parser) -> None:
    arguments.add_positive(parser, "--max-rules", _USUAL.rules, "a fragment has at most N rules")


def _add_text(parser: Parser, files: str) -> None:
    parser.add_argument(
        "--text", action="store_true", help=f"{files} are plain text, with a sentence on each line"
    )


def _add_output_and_reading(parser: Parser, *formats: str) -> None:
    arguments.add_format(parser, *formats)
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _fragments(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_top(parser, "fragments, commonest first", default=_USUAL.top)
    _add_max_rules(parser)
    _add_output_and_reading(parser, "table", "tsv", "json")


def _train(parser: Parser) -> None:
    arguments.add_paths(parser)
    arguments.add_output(parser, "save the model in this file")
    parser.add_argument(
        "--good",
        action="append",
        metavar="PATH",
        help="grammatical trees; may be repeated (default: held out from the treebank)",
    )
    bad = parser.add_mutually_exclusive_group()
    bad.add_argument(
        "--bad", action="append", metavar="PATH", help="ungrammatical trees; may be repeated"
    )
    bad.add_argument(
        "--make-bad",
        choices=[damage.value for damage in Corruption],
        default=_USUAL.damage.value,
        help="without --bad: insert, delete or replace a word of each good sentence, "
        "or generate sentences from trigrams (default: %(default)s)",
    )
    _add_text(parser, "--good and --bad")
    parser.add_argument(
        "--features",
        choices=[features.value for features in FeatureSet],
        default=_USUAL.features.value,
        help="those of the model that is saved; all are measured (default: %(default)s)",
    )
    arguments.add_positive(
        parser, "--max-sentences", _USUAL.sentences, "at most N good sentences, and as many bad"
    )
    arguments.add_max_length(parser, _USUAL.longest)
    arguments.add_positive(
        parser, "--max-fragments", _USUAL.top, "the features are the N commonest fragments"
    )
    _add_max_rules(parser)
    arguments.add_seed(parser, _USUAL.seed)
    _add_output_and_reading(parser, "table", "json")


def _judge(parser: Parser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="from grammaticality train")
    arguments.add_paths(parser)
    _add_text(parser, "the files")
    arguments.add_top(parser, "sentences, worst first", "all, in their order")
    _add_output_and_reading(parser, "table", "tsv", "json")


COMMANDS = (
    Command(
        "grammar fragments",
        Task.GRAMMAR,
        "list the most frequent tree fragments",
        "wsj/ --top 100 --max-rules 3",
        "fragments:fragments",
        _fragments,
    ),
    Command(
        "grammaticality train",
        Task.GRAMMAR,
        "learn to tell good sentences from bad ones",
        "wsj/ -o wsj.model.json",
        "grammaticality_train:train",
        _train,
    ),
    Command(
        "grammaticality judge",
        Task.GRAMMAR,
        "score sentences with such a model",
        "wsj.model.json essays/ --top 20",
        "grammaticality_judge:judge",
        _judge,
    ),
)
