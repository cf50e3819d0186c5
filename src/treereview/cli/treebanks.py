"""Open treebanks with no regard to verdicts, for the commands that count or compare rules."""

from argparse import Namespace
from collections.abc import Sequence

from treereview.cli.loading import load, status
from treereview.errors import TreebankError
from treereview.treebank.labels import Notation
from treereview.workspace import Opened, open_ranker


def load_plain(given: Namespace, paths: Sequence[str]) -> Opened:
    return load(
        Namespace(**{**vars(given), "paths": paths}),
        lambda options, progress: Opened(options, open_ranker(options, progress)),
    )


def load_each(given: Namespace, *treebanks: Sequence[str]) -> list[Opened]:
    """Open treebanks whose rules are to be compared, each from its paths."""
    opened = [load_plain(given, paths) for paths in treebanks]
    names = {
        each.ranker.table.treebank.notation is Notation.DEPENDENCY: " ".join(each.options.paths)
        for each in opened
    }
    if len(names) > 1:
        raise TreebankError(
            f"{names[True]} has dependency trees and {names[False]} has phrase structure, "
            "so they share no rules"
        )
    return opened


def worst_status(given: Namespace, opened: Sequence[Opened]) -> int:
    return max(status(given, each) for each in opened)


def load_sentences(given: Namespace, paths: Sequence[str]) -> Opened:
    """Trees of which only the words are wanted, so that --text could take their place."""
    try:
        return load_plain(given, paths)
    except TreebankError as error:
        advice = "for plain text with a sentence on each line, add --text"
        raise TreebankError(f"{error} ({advice})") from None
