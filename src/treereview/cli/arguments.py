"""The options that commands share. Each means the same everywhere."""

import argparse
from pathlib import Path

from treereview.errors import TreebankError
from treereview.ranking.names import DEFAULT_SCORE, SCORE_MEANINGS
from treereview.review.options import Options
from treereview.treebank.format_names import FORMAT_NAMES
from treereview.treebank.text import encoding_name

Parser = argparse.ArgumentParser


def natural(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number')
    return int(text)


def _encoding(name: str) -> str:
    try:
        return encoding_name(name)
    except TreebankError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_paths(parser: Parser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="files, folders, archives, globs, nltk:NAME, or - for standard input",
    )


def add_reading(parser: Parser) -> None:
    group = parser.add_argument_group("reading the treebank")
    group.add_argument(
        "--labels",
        choices=["bare", "function"],
        help="bare (the default) makes NP of NP-SBJ-1; function makes NP-SBJ",
    )
    group.add_argument(
        "--empties", choices=["keep", "drop"], help="empty elements such as traces (default: keep)"
    )
    group.add_argument(
        "--scheme", metavar="NAME|FILE", help="the annotation scheme (default: detected)"
    )
    group.add_argument("--encoding", type=_encoding, help="of the files (default: detected)")
    group.add_argument(
        "--input-format",
        choices=FORMAT_NAMES,
        metavar="FORMAT",
        help=f"{', '.join(FORMAT_NAMES)}; in a folder, read only these files (default: detected)",
    )
    group.add_argument("--strict", action="store_true", help="exit with 1 if a tree is skipped")
    group.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def add_scoring(parser: Parser) -> None:
    group = parser.add_argument_group("scoring")
    group.add_argument(
        "--score",
        choices=list(SCORE_MEANINGS),
        metavar="SCORE",
        help=f"{', '.join(SCORE_MEANINGS)} (default: {DEFAULT_SCORE})",
    )
    group.add_argument(
        "--reference",
        action="append",
        metavar="PATH",
        help="take the counts from this treebank; may be repeated",
    )


def add_verdicts(parser: Parser) -> None:
    group = parser.add_argument_group("verdicts")
    group.add_argument(
        "-a",
        "--annotations",
        type=Path,
        metavar="FILE",
        help="the annotation file (default: TREEBANK.ANNOTATOR.review.json in this folder)",
    )
    group.add_argument("--annotator", metavar="NAME", help="default: your login name")


def add_shared(parser: Parser) -> None:
    add_scoring(parser)
    add_verdicts(parser)
    add_reading(parser)


def _model(name: str) -> Path:
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"{name}: there is no such file")
    return Path(name)


def add_grammaticality(parser: Parser) -> None:
    parser.add_argument(
        "--grammaticality",
        type=_model,
        metavar="MODEL",
        help="hint that a sentence looks ungrammatical, by a model from grammaticality train",
    )


def add_ascii(parser: Parser) -> None:
    parser.add_argument("--ascii", action="store_true", help="draw with ASCII characters only")


def add_format(parser: Parser, *formats: str) -> None:
    parser.add_argument(
        "--format", choices=formats, default=formats[0], help="default: %(default)s"
    )


def options_of(given: argparse.Namespace) -> Options:
    values = vars(given)
    return Options(
        paths=tuple(values.get("paths") or ()),
        score=values.get("score"),
        labels=given.labels,
        empties=given.empties,
        scheme=given.scheme,
        reference=tuple(values.get("reference") or ()),
        encoding=given.encoding,
        annotations=values.get("annotations"),
        annotator=values.get("annotator"),
        unblind=values.get("no_blind", False),
        cache=not given.no_cache,
        input_format=given.input_format,
        grammaticality=values.get("grammaticality"),
    )
