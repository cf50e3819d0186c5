"""All the accepted repairs of one tree, made one on top of another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from treereview.repairs.edit import Edit, OutdatedEditError
from treereview.repairs.layers import (
    Changes,
    Layer,
    already_made,
    changes_between,
    has_had,
    outcome_of,
    traits,
)
from treereview.repairs.steps import Steps, shape, traced
from treereview.treebank.draft import Alteration
from treereview.treebank.sentence import Sentence


class Fate(Enum):
    PATCHED = auto()
    ALREADY_APPLIED = auto()
    LEFT_OUT = auto()


@dataclass(frozen=True)
class Unmade:
    """Why a repair is not to be made."""

    fate: Fate
    cause: str


APPLIED = Unmade(Fate.ALREADY_APPLIED, "this repair is already applied")


@dataclass(eq=False)
class Stacked:
    """One stored repair. A stack fills in what becomes of it."""

    subject: str
    digest: str
    steps: Steps | None = None
    """If it is a plain edit that fits the tree as it was read."""
    layers: tuple[Layer, ...] = ()
    unmade: Unmade | None = None
    taken: Sequence[Alteration] = ()
    """None of its steps is taken if another repair has done the same."""


class Stack:
    """Plain edits come first, if they get on with each other. Then come the layers, in turn."""

    def __init__(self, read: Sentence, repairs: Sequence[Stacked]) -> None:
        self.repairs = repairs
        self.read = self.sentence = traced(read) if repairs else read
        self._taken: list[Alteration] = []
        layers = [(layer, repair) for repair in repairs for layer in repair.layers]
        self.layers = [layer for layer, _ in layers]
        self._waiting = self._not_applied(sorted(layers, key=lambda pair: pair[0].turn))
        self._plain = self._independent([r for r in repairs if r.steps and not r.unmade])
        while not self._make_all():
            pass

    @property
    def is_mended(self) -> bool:
        return bool(self._taken)

    @property
    def steps(self) -> Steps:
        """From the tree as it was read to `sentence`."""
        return Steps(tuple(Edit.making(step, step.sentence.root) for step in self._taken), 0)

    def on_top(self, alterations: Sequence[Alteration], but_for: Stacked | None) -> Layer:
        """A new layer. It says nothing of a repair that it is to be part of."""
        on: dict[str, Changes] = {}
        for repair in self.repairs:
            if repair.layers or repair is but_for:
                continue
            if not repair.unmade and (taken := repair.taken):
                on[repair.digest] = changes_between(taken[0].sentence, outcome_of(taken))
            elif repair.unmade in (None, APPLIED):
                on[repair.digest] = {}
        turn = max((layer.turn for layer in self.layers), default=0) + 1
        return replace(Layer.making(alterations), turn=turn, on=on)

    def _not_applied(self, layers: list[tuple[Layer, Stacked]]) -> list[tuple[Layer, Stacked]]:
        """A plain edit that has been built on is known by what the layers say of it."""
        if not layers:
            return []
        plain = {repair.digest: repair for repair in self.repairs if not repair.layers}
        history: list[tuple[Changes, Layer | str]] = []
        for layer, _ in layers:
            unseen = plain.keys() - {what for _, what in history if isinstance(what, str)}
            history += [(c, digest) for digest, c in layer.on.items() if c and digest in unseen]
            history.append((layer.changes, layer))
        places = already_made([changes for changes, _ in history], traits(self.read))
        made = [history[place][1] for place in places]
        for what in made:
            digests = [what] if isinstance(what, str) else [d for d, c in what.on.items() if not c]
            for digest in plain.keys() & digests:
                plain[digest].unmade = APPLIED
        return [(layer, repair) for layer, repair in layers if layer not in made]

    def _independent(self, repairs: list[Stacked]) -> list[tuple[Steps, Stacked]]:
        """Of those that overlap no other, one for each effect."""
        found = [(repair.steps, repair) for repair in repairs if repair.steps]
        if len(found) < 2:
            return found
        if any(steps.pins for steps, _ in found):  # One on a node allows for its sisters.
            found = [(steps.pinned(self.read), repair) for steps, repair in found]
        by_effect: dict[object, list[tuple[Steps, Stacked]]] = {}
        for steps, repair in found:
            repair.steps = steps
            effect = tuple(shape(steps.applied_to(self.read)))
            by_effect.setdefault(effect, []).append((steps, repair))
        for same in by_effect.values():
            others = (group[0] for group in by_effect.values() if group is not same)
            rivals = (
                r for steps, r in others if not steps.is_independent_of(same[0][0], self.read)
            )
            if rival := next(rivals, None):
                cause = f"this repair overlaps that of {rival.subject}; keep one of them"
                for _, repair in same:
                    repair.unmade = Unmade(Fate.LEFT_OUT, cause)
        return sorted((same[0] for same in by_effect.values()), key=lambda pair: pair[0].origin)

    def _make_all(self) -> bool:
        """If a repair does not fit, the whole of it is left out, and this must start again."""
        self.sentence, self._taken = self.read, []
        for repair in self.repairs:
            repair.taken = ()
        turns: list[tuple[Steps | Layer, Stacked]] = [*self._plain, *self._waiting]
        waiting = set()
        for steps, repair in turns:
            try:
                if not repair.unmade and self._make(steps, repair):
                    waiting.add(repair)
            except OutdatedEditError as error:
                repair.unmade = Unmade(Fate.LEFT_OUT, str(error))
                return False
        for repair in self.repairs:
            if repair.layers and not repair.unmade and repair not in waiting:
                repair.unmade = APPLIED
        return True

    def _make(self, steps: Steps | Layer, repair: Stacked) -> bool:
        """Returns whether the file has yet to have them."""
        if isinstance(steps, Steps):
            made = list(steps.taken(self.sentence))
            taken, self.sentence = [step for step, _ in made], made[-1][1]
        elif has_had(traits(self.sentence), steps.changes):
            return not has_had(traits(self.read), steps.changes)
        else:
            taken, self.sentence = steps.fitted(self.sentence)
        repair.taken = [*repair.taken, *taken]
        self._taken += taken
        return True
