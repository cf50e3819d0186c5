"""One patch of all the accepted repairs that can safely be made. No treebank is written to."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from treereview.annotations.ledger import Ledger
from treereview.repairs.accepted import Accepted, Fate, Outcome, Pending
from treereview.repairs.edit import Edit, OutdatedEditError, describe, target
from treereview.repairs.layers import traits
from treereview.repairs.patch.diff import unified_diff
from treereview.repairs.patch.rewriter import Rewriter, Rewritten
from treereview.repairs.steps import Steps, traced
from treereview.treebank.formats.source import MISREAD, UnwritableError
from treereview.treebank.inputs.samples import sample_name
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
    def is_for_sample(self) -> bool:
        """Then it is for a copy of the folder, which belongs to the installed program."""
        return sample_name(self.folder) is not None

    @property
    def summary(self) -> str:
        repairs = f"{counted(self.count(Fate.PATCHED), 'repair')} in {counted(self.files, 'file')}"
        parts = [f"the patch has {repairs}" if self.diff else "the patch is empty"]
        for fate, what in ((Fate.LEFT_OUT, "left out"), (Fate.ALREADY_APPLIED, "already applied")):
            if self.count(fate):
                parts.append(f"{self.count(fate):,} {what}")
        folder = "this folder" if self.folder == Path.cwd() else str(self.folder)
        if self.is_for_sample:
            folder = f"a copy of {self.folder}, since the sample is part of the program"
        return "; ".join(parts) + f". Use git apply or patch -p1 in {folder}" * bool(self.diff)


def make_patch(ledger: Ledger) -> Patch:
    return _patch(ledger.table.treebank, list(Accepted(ledger)))


def patch_of(treebank: Treebank, repairs: Iterable[tuple[int, Steps]]) -> Patch:
    """For `compatible` repairs that were just worked out, each with the number of its tree."""
    ready: list[Pending | Outcome] = []
    repairs = list(repairs)
    in_tree = Counter(tree for tree, _ in repairs)
    for tree, steps in repairs:
        sentence = treebank.sentence(tree)
        placed = steps.pinned(traced(sentence)) if in_tree[tree] > 1 else steps
        edit = Edit.in_turn(steps.edits)
        subject = describe(edit, target(edit, sentence, sentence.nodes[steps.origin]))
        where = treebank.address(treebank.tree_file[tree]), sentence.line
        ready.append(Pending(subject.replace("`", ""), tree, placed, *where))
    return _patch(treebank, ready)


def _patch(treebank: Treebank, found: list[Pending | Outcome]) -> Patch:
    outcomes = [item for item in found if isinstance(item, Outcome)]
    pending = [item for item in found if isinstance(item, Pending)]
    pending.sort(key=lambda repair: (repair.tree, repair.steps.origin))
    mended: dict[Path, _FileMending] = {}
    for file, repairs in groupby(pending, lambda repair: int(treebank.tree_file[repair.tree])):
        try:
            mending = _FileMending(Rewriter(treebank, file), outcomes.append)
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
    if sample_name(common):
        return common
    if common.is_relative_to(Path.cwd()):
        return Path.cwd()
    return next((top for top in (common, *common.parents) if (top / ".git").exists()), common)


class _FileMending:
    def __init__(self, rewriter: Rewriter, report: Callable[[Outcome], None]) -> None:
        self._rewriter, self._report = rewriter, report
        self.trees: dict[int, Rewritten] = {}

    def make(self, repairs: list[Pending]) -> None:
        """The repairs are in the order of their trees."""
        wanted: list[list[Pending]] = []
        for tree, own in groupby(repairs, lambda repair: repair.tree):
            wanted += self._by_effect(tree, list(own))
        self._add(wanted)

    def diff(self, path: str) -> bytes:
        changes = [tree.change for tree in self.trees.values()]
        return unified_diff(path, self._rewriter.source.raw, changes)

    def _by_effect(self, tree: int, repairs: list[Pending]) -> list[list[Pending]]:
        """Repairs that do the same to a tree are made as one."""
        if all(repair.steps == repairs[0].steps for repair in repairs):
            return [repairs]
        sentence = self._rewriter.untouched(tree).sentence
        groups: dict[object, list[Pending]] = {}
        for repair in repairs:
            effect = frozenset(traits(repair.steps.applied_to(sentence)).items())
            groups.setdefault(effect, []).append(repair)
        return list(groups.values())

    def _add(self, groups: list[list[Pending]]) -> None:
        """Make some repairs. If the file is then misread, halving finds those that are to blame."""
        trees = dict(self.trees)
        made = [same for same in groups if self._write(same, trees)]
        if not made:
            return
        if self._rewriter.is_read_back(trees, {same[0].tree for same in made}):
            self.trees = trees
            self._end([repair for same in made for repair in same], Fate.PATCHED, "")
        elif len(made) == 1:
            self._end(made[0], Fate.LEFT_OUT, MISREAD)
        else:
            self._add(made[: len(made) // 2])
            self._add(made[len(made) // 2 :])

    def _write(self, same: list[Pending], trees: dict[int, Rewritten]) -> bool:
        """Make a repair in its tree's text, or report why it cannot be made."""
        tree, steps = same[0].tree, same[0].steps
        try:
            text = trees.get(tree) or self._rewriter.untouched(tree)
            trees[tree] = self._rewriter.repaired(text, steps)
        except UnwritableError as error:
            cause = str(error)
        except OutdatedEditError:
            cause = "this repair overlaps others in its tree; export it again once they are applied"
        else:
            return True
        self._end(same, Fate.LEFT_OUT, cause)
        return False

    def _end(self, repairs: list[Pending], fate: Fate, cause: str) -> None:
        for repair in repairs:
            self._report(repair.ends(fate, cause))
