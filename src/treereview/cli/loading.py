"""Open what the command line names, and say what was wrong with it."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from treereview.cli.arguments import options_of
from treereview.cli.output import progress_bar, warn
from treereview.errors import AnnotationError
from treereview.progress import Progress
from treereview.ranking.ranker import Ranker
from treereview.treebank.inputs.passed_over import summary
from treereview.treebank.treebank import Problem, Treebank
from treereview.tuning import share_freed
from treereview.wording import counted
from treereview.workspace import Opened, Options, open_for_reading

if TYPE_CHECKING:
    from treereview.ranking.evidence.dossier import Dossier

_PROBLEMS_SHOWN = 20


class RankerWithBar(Ranker):
    """Shows a progress bar if it comes to gathering the evidence, which many runs never do."""

    def __init__(self, ranker: Ranker, ascii: bool) -> None:
        super().__init__(ranker.table, ranker.reference)
        self._ascii = ascii
        self.is_quiet = False

    def dossier(self, checkpoint: Callable[[], None] = lambda: None) -> "Dossier":
        if self.is_quiet:
            return super().dossier(checkpoint)
        with progress_bar("Gathering the evidence", self._ascii) as progress:

            def step() -> None:
                progress(None)
                checkpoint()

            return super().dossier(step)


def load(
    given: Namespace, opener: Callable[[Options, Progress], Opened] = open_for_reading
) -> Opened:
    share_freed()
    ascii = vars(given).get("ascii", False)
    with progress_bar("Reading", ascii) as progress:
        opened = opener(options_of(given), progress)
    opened = replace(opened, ranker=RankerWithBar(opened.ranker, ascii))
    if opened.options.score is None and "settings" in given:
        score = given.settings.defaults.get("score")
        opened = replace(opened, options=replace(opened.options, score=score))
    for treebank in _treebanks(opened.ranker):
        _report_files(treebank, in_full=given.strict)
    skipped = problems(opened.ranker)
    for problem in skipped[: None if given.strict else _PROBLEMS_SHOWN]:
        warn(str(problem))
    if skipped:
        rest = "; --strict lists them all" * (len(skipped) > _PROBLEMS_SHOWN and not given.strict)
        warn(f"skipped {counted(len(skipped), 'damaged tree')}{rest}")
    for caution in opened.cautions:
        warn(caution)
    return opened


def load_judged(given: Namespace) -> Opened:
    """For the commands that are about verdicts, and so need an annotation file."""
    opened = load(given)
    if opened.store is None:
        raise AnnotationError(
            "no verdicts on this treebank were found here; name their file with -a"
        )
    return opened


def _treebanks(ranker: Ranker) -> list[Treebank]:
    return list(dict.fromkeys(table.treebank for table in (ranker.table, ranker.reference)))


def _report_files(treebank: Treebank, in_full: bool) -> None:
    """A file that could not be read gets a line of its own, and the others share one."""
    for note in treebank.notes:
        warn(note)
    faults = [file for file in treebank.passed_over if file.is_fault]
    alone = treebank.passed_over if in_full else faults[:_PROBLEMS_SHOWN]
    for file in alone:
        warn(f"passed over {file}")
    if rest := sorted(set(treebank.passed_over).difference(alone)):
        warn(f"passed over {summary(rest)}" + "; --strict lists them all" * (len(rest) > 3))


def problems(ranker: Ranker) -> list[Problem]:
    """Those of the treebank, and of the reference."""
    return list(dict.fromkeys(p for treebank in _treebanks(ranker) for p in treebank.problems))


def status(given: Namespace, opened: Opened) -> int:
    unread = any(f.is_fault for of in _treebanks(opened.ranker) for f in of.passed_over)
    return int(given.strict and (unread or bool(problems(opened.ranker))))
