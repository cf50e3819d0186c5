"""Sort files by their annotation scheme, which shows in the labels that they use."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from treereview.treebank.arrays import Ints
from treereview.treebank.columns import numbered
from treereview.treebank.file_reader import ReadFile
from treereview.treebank.formats import format_named
from treereview.treebank.lookalikes import label_stem
from treereview.treebank.sentence import HEAD

_SAMPLE_NODES = 5000
_ENOUGH_NODES, _ENOUGH_LABELS = 150, 8
_USUAL = 3
"""A label that is used less often may be missing from other files by chance."""
_FOREIGN = 0.3
"""Two schemes each have this share of their nodes under labels that the other never uses."""


@dataclass
class _LabelSet:
    files: list[ReadFile]
    times: Ints
    """How often each label is used."""

    @property
    def is_telling(self) -> bool:
        return bool(
            self.times.sum() >= _ENOUGH_NODES and (self.times >= _USUAL).sum() >= _ENOUGH_LABELS
        )

    def foreign_to(self, other: "_LabelSet", least: int = _USUAL) -> float:
        foreign = self.times[(self.times >= least) & (other.times == 0)]
        return float(foreign.sum() / max(self.times.sum(), 1))

    def differs_from(self, other: "_LabelSet") -> bool:
        return self.foreign_to(other) >= _FOREIGN and other.foreign_to(self) >= _FOREIGN

    def take_in(self, other: "_LabelSet") -> None:
        self.files += other.files
        self.times = self.times + other.times


def by_scheme(files: Sequence[ReadFile]) -> list[list[ReadFile]]:
    """The scheme with the most trees comes first. The files are all of one kind of tree."""
    samples = sorted(_samples(files), key=lambda sample: -sample.times.sum())
    schemes = _joined(_joined([sample for sample in samples if sample.is_telling]))
    if len(schemes) < 2:
        return [list(files)]
    placed = {parsed.file.name for scheme in schemes for parsed in scheme.files}
    for sample in samples:
        if sample.files[0].file.name not in placed:
            min(schemes, key=lambda scheme: sample.foreign_to(scheme, 1)).files += sample.files
    return sorted((s.files for s in schemes), key=lambda some: -sum(p.trees for p in some))


def _joined(sets: list[_LabelSet]) -> list[_LabelSet]:
    """Sets that differed while they were small may agree when this is done again."""
    schemes: list[_LabelSet] = []
    for each in sets:
        if fitting := [scheme for scheme in schemes if not each.differs_from(scheme)]:
            min(fitting, key=each.foreign_to).take_in(each)
        else:
            schemes.append(each)
    return schemes


def _samples(files: Sequence[ReadFile]) -> list[_LabelSet]:
    """One for each file. Those that are too small to tell are pooled with their neighbours."""
    is_dependency = format_named(files[0].file.format).holds_dependencies
    stem = cache(lambda label: label_stem(label.split("\t")[-1 if is_dependency else 0]))
    blocks = {id(run.columns): run.columns.labels for parsed in files for run in parsed.runs}
    stems, number = numbered(stem(label) for labels in blocks.values() for label in labels)
    edges = np.cumsum([len(labels) for labels in blocks.values()])
    numbers = dict(zip(blocks, np.split(number, edges[:-1]), strict=True))
    counts = np.array([each not in ("", HEAD) for each in stems])

    def sample_of(some: list[ReadFile], labels: Ints) -> _LabelSet:
        return _LabelSet(some, np.bincount(labels, minlength=len(stems)) * counts)

    pools: dict[Hashable, list[tuple[ReadFile, Ints]]] = {}
    for parsed in files:
        run = next(run for run in parsed.runs if run.trees)
        labels = run.columns.label[run.nodes.start : run.nodes.stop][:_SAMPLE_NODES]
        labels = numbers[id(run.columns)][labels]
        is_telling = len(labels) >= _ENOUGH_NODES and sample_of([parsed], labels).is_telling
        key = parsed.file.name if is_telling else parsed.shelf
        pools.setdefault(key, []).append((parsed, labels))
    return [
        sample_of([parsed for parsed, _ in pool], np.concatenate([labels for _, labels in pool]))
        for pool in pools.values()
    ]
