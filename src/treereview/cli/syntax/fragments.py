"""`grammar fragments`, `grammaticality train` and `grammaticality judge`."""

import argparse
from pathlib import Path

from treereview.cli import arguments
from treereview.cli.arguments import Parser, natural
from treereview.cli.command import Command, Task
from treereview.grammaticality.settings import Damage, FeatureSet, Settings

_USUAL = Settings()


def _positive(text: str) -> int:
    if not natural(text):
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _add_number(parser: Parser, flag: str, name: str, default: int, meaning: str) -> None:
    text = f"{meaning} (default: %(default)s)"
    parser.add_argument(flag, type=_positive, default=default, metavar=name, help=text)


def _add_limits(parser: Parser) -> None:
    _add_number(parser, "--top", "K", _USUAL.top, "only the K most frequent fragments")
    _add_number(parser, "--rules", "R", _USUAL.rules, "a fragment has at most R rules")


def _add_text(parser: Parser, files: str) -> None:
    parser.add_argument(
        "--text", action="store_true", help=f"{files} are plain text, with a sentence on each line"
    )


def _add_output(parser: Parser, *formats: str) -> None:
    arguments.add_format(parser, *formats)
    arguments.add_ascii(parser)
    arguments.add_reading(parser)


def _fragments(parser: Parser) -> None:
    arguments.add_paths(parser)
    _add_limits(parser)
    _add_output(parser, "table", "tsv", "json")


def _train(parser: Parser) -> None:
    arguments.add_paths(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="MODEL", help="save the model here")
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
        choices=[damage.value for damage in Damage],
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
    _add_number(
        parser, "--sentences", "N", _USUAL.sentences, "at most N good ones, and as many bad"
    )
    _add_number(parser, "--max-length", "N", _USUAL.longest, "no sentence of more than N words")
    _add_limits(parser)
    parser.add_argument(
        "--seed", type=natural, default=_USUAL.seed, metavar="N", help="default: %(default)s"
    )
    _add_output(parser, "table", "json")


def _judge(parser: Parser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="from grammaticality train")
    arguments.add_paths(parser)
    _add_text(parser, "the files")
    parser.add_argument("--top", type=natural, metavar="N", help="only the N worst, worst first")
    _add_output(parser, "table", "tsv", "json")


COMMANDS = (
    Command(
        "grammar fragments",
        Task.GRAMMAR,
        "list the most frequent tree fragments",
        "wsj/ --top 100 --rules 3",
        "fragments:fragments",
        _fragments,
    ),
    Command(
        "grammaticality train",
        Task.GRAMMAR,
        "learn to tell good sentences from bad ones",
        "wsj/ -o wsj.model.json",
        "grammaticality:train",
        _train,
    ),
    Command(
        "grammaticality judge",
        Task.GRAMMAR,
        "score sentences with such a model",
        "wsj.model.json essays/ --top 20",
        "grammaticality:judge",
        _judge,
    ),
)
