"""One patch of all the accepted repairs that can safely be made. No treebank is written to."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from treereview.annotations.ledger import Ledger
from treereview.repairs.accepted import Accepted, Fate, Outcome, Pending
from treereview.repairs.edit import Edit, OutdatedEditError, describe, target
from treereview.repairs.patch.diff import unified_diff
from treereview.repairs.patch.rewriter import Rewriter, Rewritten
from treereview.repairs.steps import Steps, shape, traced
from treereview.treebank.formats.source import MISREAD, UnwritableError
from treereview.treebank.sentence import Sentence
from treereview.treebank.treebank import Treebank
from treereview.wording import counted


@dataclass(frozen=True)
class Patch:
    diff: bytes
    folder: Path
    """Where it is to be applied."""
    files: int
    outcomes: list[Outcome]
    """One for each repair, by file and line."""

    def count(self, fate: Fate) -> int:
        return sum(outcome.fate is fate for outcome in self.outcomes)

    @property
    def summary(self) -> str:
        repairs = f"{counted(self.count(Fate.PATCHED), 'repair')} in {counted(self.files, 'file')}"
        parts = [f"the patch has {repairs}" if self.diff else "the patch is empty"]
        for fate, what in ((Fate.LEFT_OUT, "left out"), (Fate.ALREADY_APPLIED, "already applied")):
            if self.count(fate):
                parts.append(f"{self.count(fate):,} {what}")
        folder = "this folder" if self.folder == Path.cwd() else str(self.folder)
        return "; ".join(parts) + f". Use git apply or patch -p1 in {folder}" * bool(self.diff)


def make_patch(ledger: Ledger) -> Patch:
    return _patch(ledger.table.treebank, list(Accepted(ledger)))


def patch_of(treebank: Treebank, repairs: Iterable[tuple[int, Steps]]) -> Patch:
    """For repairs that were just worked out for these trees, each with the number of its tree."""
    ready: list[Pending | Outcome] = []
    for tree, steps in repairs:
        sentence = traced(treebank.sentence(tree))
        edit = Edit.in_turn(steps.edits)
        subject = describe(edit, target(edit, sentence, sentence.nodes[steps.origin]))
        where = treebank.address(treebank.tree_file[tree]), sentence.line
        ready.append(Pending(subject.replace("`", ""), tree, steps.pinned(sentence), *where))
    return _patch(treebank, ready)


def _patch(treebank: Treebank, found: list[Pending | Outcome]) -> Patch:
    outcomes = [item for item in found if isinstance(item, Outcome)]
    pending = [item for item in found if isinstance(item, Pending)]
    pending.sort(key=lambda repair: (repair.tree, repair.steps.origin))
    mended: dict[Path, _FileMending] = {}
    for file, repairs in groupby(pending, lambda repair: int(treebank.tree_file[repair.tree])):
        try:
            mending = _FileMending(treebank, Rewriter(treebank, file), outcomes.append)
        except UnwritableError as error:
            outcomes += [repair.ends(Fate.LEFT_OUT, str(error)) for repair in repairs]
            continue
        mending.make(list(repairs))
        if mending.trees:
            mended[treebank.path(file).resolve()] = mending  # A patch cannot follow a link.
    folder = _folder_for(mended)
    diff = b"".join(m.diff(path.relative_to(folder).as_posix()) for path, m in mended.items())
    outcomes.sort(key=lambda outcome: (outcome.remark.file, outcome.remark.line))
    return Patch(diff, folder, len(mended), outcomes)


def _folder_for(files: Iterable[Path]) -> Path:
    """The current folder if it holds the files; else their git work tree, or their own folder."""
    common = Path(os.path.commonpath([file.parent for file in files] or [Path.cwd()]))
    if common.is_relative_to(Path.cwd()):
        return Path.cwd()
    return next((top for top in (common, *common.parents) if (top / ".git").exists()), common)


class _FileMending:
    def __init__(
        self, treebank: Treebank, rewriter: Rewriter, report: Callable[[Outcome], None]
    ) -> None:
        self._treebank, self._rewriter, self._report = treebank, rewriter, report
        self.trees: dict[int, Rewritten] = {}

    def make(self, repairs: list[Pending]) -> None:
        """The repairs are in the order of their trees."""
        wanted: list[list[Pending]] = []
        for tree, own in groupby(repairs, lambda repair: repair.tree):
            wanted += self._independent(traced(self._treebank.sentence(tree)), list(own))
        self._add(wanted)

    def diff(self, path: str) -> bytes:
        changes = [tree.change for tree in self.trees.values()]
        return unified_diff(path, self._rewriter.source.raw, changes)

    def _independent(self, sentence: Sentence, repairs: list[Pending]) -> list[list[Pending]]:
        """Those that overlap no other. Repairs that have the same effect are grouped as one."""
        if any(repair.steps.pins for repair in repairs):  # One on a node allows for its sisters.
            repairs = [replace(repair, steps=repair.steps.pinned(sentence)) for repair in repairs]
        by_effect: dict[object, list[Pending]] = {}
        for repair in repairs:
            by_effect.setdefault(tuple(shape(repair.steps.applied_to(sentence))), []).append(repair)
        free = []
        for same in by_effect.values():
            others = (group[0] for group in by_effect.values() if group is not same)
            rivals = (r for r in others if not r.steps.is_independent_of(same[0].steps, sentence))
            if rival := next(rivals, None):
                cause = f"this repair overlaps that of {rival.subject}; keep one of them"
                self._end(same, Fate.LEFT_OUT, cause)
            else:
                free.append(same)
        return free

    def _add(self, groups: list[list[Pending]]) -> None:
        """Make some repairs. If that fails, halving finds those that are to blame."""
        if not groups:
            return
        cause = self._try([same[0] for same in groups])
        if cause and len(groups) > 1:
            self._add(groups[: len(groups) // 2])
            self._add(groups[len(groups) // 2 :])
            return
        for same in groups:
            self._end(same, Fate.LEFT_OUT if cause else Fate.PATCHED, cause)

    def _try(self, repairs: list[Pending]) -> str:
        """Keep all of these repairs, or keep none and return the cause."""
        trees = dict(self.trees)
        try:
            for repair in repairs:
                tree = trees.get(repair.tree) or self._rewriter.untouched(repair.tree)
                trees[repair.tree] = self._rewriter.repaired(tree, repair.steps)
        except UnwritableError as error:
            return str(error)
        except OutdatedEditError:
            return "this repair overlaps others in its tree; export it again once they are applied"
        if not self._rewriter.is_read_back(trees):
            return MISREAD
        self.trees = trees
        return ""

    def _end(self, repairs: list[Pending], fate: Fate, cause: str) -> None:
        for repair in repairs:
            self._report(repair.ends(fate, cause))
