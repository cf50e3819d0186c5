"""One node in doubt, as a value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from treereview.grammar.locus import Locus
from treereview.treebank.arrays import Floats, Ints, Keys
from treereview.treebank.draft import Step


@dataclass(frozen=True)
class Proposal:
    """The one step that the second opinion would take, by the treebank's node numbers."""

    step: Step
    node: int
    other: int
    """As in `Alteration`: the node to move into or attach to, or the last in a new bracket."""
    category: str = ""
    """The new category or relation."""


@dataclass(frozen=True)
class Suspect:
    locus: Locus
    score: float
    """The log-odds that it is an error."""
    group: int
    title: str
    """What its group has in common, such as `"and" JJ → CC`."""
    reasons: tuple[str, ...]
    """Sentences with counts, all for the proposal. Labels stand between backticks."""
    proposal: Proposal


class Suspects(Protocol):
    """All of a treebank's, the likeliest error first. Each array has a row for each."""

    node: Ints
    last: Ints
    """The two halves of the locus. No locus comes twice."""
    occurrence: Ints
    """As `Locus.occurrence`."""
    score: Floats
    group: Ints
    """Groups are numbered from 0, in the order of their first suspects."""
    traits: Keys
    """A column for each thing that suspects may share, from the widest (the kind of step) over
    the change and the group to the word, the mother and the file."""

    def __len__(self) -> int: ...

    def __getitem__(self, number: int) -> Suspect: ...

    def examples(self, number: int, checkpoint: Callable[[], None]) -> Sequence[Locus]:
        """Some places in the reference where the same is annotated the other way. It is slow."""
