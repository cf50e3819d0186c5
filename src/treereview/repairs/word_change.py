"""One change for many words of a dependency treebank: a UPOS, a relation, a lemma or a feature."""

import re
from collections.abc import Iterator
from functools import cached_property

from treereview.errors import TreereviewError
from treereview.grammar.dependencies import (
    Dependencies,
    dependencies_in,
    features_of,
    features_text,
)
from treereview.grammar.table import RuleTable
from treereview.ranking.lexicon import Lexicon
from treereview.repairs.changes import Case, MisfitError, NewLabel, checked
from treereview.repairs.companions import morphology_with
from treereview.repairs.mended import Mended
from treereview.search.grew_syntax import as_in_conllu
from treereview.search.word_columns import WordIndex
from treereview.treebank.draft import PHRASING, Alteration, Step, head_word, word_node
from treereview.treebank.morphology import UNSET

_COLUMNS = {"lemma": Step.SET_LEMMA, "xpos": Step.SET_XPOS}
_FEATURE_VALUE = re.compile(r"[^\s=|]+")


class WordLabel:
    """A new relation; or a new UPOS, with the XPOS, features and lemma that go with it."""

    def __init__(self, table: RuleTable, label: NewLabel) -> None:
        self._table, self._label = table, label
        _ = table.morphology  # Read at once for all trees, rather than for each case.
        self.description, self.is_known = label.description, label.is_known

    @cached_property
    def _lexicon(self) -> Lexicon:
        return Lexicon(dependencies_in(self._table, lambda: None))

    def steps(self, case: Case, mended: Mended) -> list[Alteration]:
        (first,) = taken = self._label.steps(case, mended)
        if first.step is Step.CHANGE_UPOS:
            words, word = Dependencies.of(first.sentence), head_word(first.node).start
            for step, value in morphology_with(self._lexicon, words, word, first.to):
                sentence, _ = taken[-1].made(taken[-1].sentence.root)
                node = word_node(sentence.leaves[word])
                taken.append(checked(Alteration(step, sentence, node, node, value)))
        return taken


class NewValue:
    """For the lemma, the XPOS or one feature. UNSET removes it."""

    def __init__(self, table: RuleTable, name: str, value: str) -> None:
        words = WordIndex.of(table)
        if name == "form":
            raise TreereviewError("the words themselves cannot be changed")
        if slip := words.slip_in(name):
            raise TreereviewError(slip)
        if not (PHRASING if name in _COLUMNS else _FEATURE_VALUE).fullmatch(value):
            raise TreereviewError(f"give {name} one value, or write {name}={UNSET} to remove it")
        self._table, self._name, self._value = table, name, value
        self.description = f"`{name}={value}`"
        self.is_known = value == UNSET or value in words.feature(name)[0]

    def steps(self, case: Case, mended: Mended) -> list[Alteration]:
        leaf = head_word(mended.node(case.locus.node))
        if case.words or leaf.word is None:
            raise MisfitError("it is not one word")
        sentence = mended.sentence(self._table.treebank.tree_of(case.locus.node))
        name, to = self._name, self._value
        if name in _COLUMNS:
            old = getattr(leaf, name) or UNSET
        else:
            features = features_of(leaf.features)
            old = features.pop(name, UNSET)
            to = features_text(features if to == UNSET else features | {name: to})
        if old == self._value:
            raise MisfitError(
                f"it has no {name}" if old == UNSET else f"it has {name}={old} already"
            )
        node = word_node(sentence.leaves[leaf.start])
        return [
            checked(Alteration(_COLUMNS.get(name, Step.SET_FEATURES), sentence, node, node, to))
        ]


def change_to(
    table: RuleTable, text: str, step: Step | None = None
) -> NewLabel | WordLabel | NewValue:
    """What a typed label, or `Name=Value` in a dependency treebank, asks for."""
    if not table.treebank.notation.is_dependency:
        return NewLabel(table, text, step)
    name, equals, value = map(str.strip, text.partition("="))
    labels = {"upos": Step.CHANGE_UPOS, "relation": Step.CHANGE_RELATION}
    if equals and name not in labels:
        return NewValue(table, as_in_conllu(name), value)
    return WordLabel(
        table, NewLabel(table, value, labels[name]) if equals else NewLabel(table, text, step)
    )


def feature_settings(table: RuleTable) -> Iterator[str]:
    """Every `Name=Value` that the treebank has, and for each name the one that removes it."""
    words = WordIndex.of(table)
    for name in words.feature_names:
        values = sorted(filter(None, words.feature(name)[0]))
        yield from (f"{name}={value}" for value in (*values, UNSET))
