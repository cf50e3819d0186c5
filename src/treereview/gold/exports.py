"""Gold data: the verdicts as rows, by rule or by occurrence, or as the judged trees' source."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from treereview.annotations.ledger import Ledger
from treereview.annotations.model import Judgement, Verdict, Vote
from treereview.errors import TreebankError
from treereview.gold.judged_rules import JudgedRule, judged_rules
from treereview.grammar.rule import Rule
from treereview.treebank.formats import format_named
from treereview.treebank.formats.format import Extract
from treereview.treebank.treebank import Treebank
from treereview.wording import counted, listed

_HEAD_BYTES = 1 << 16


def trees_text(treebank: Treebank, trees: Sequence[int]) -> str:
    files = sorted({int(treebank.tree_file[tree]) for tree in trees})
    formats = sorted({treebank.files[file].format for file in files})
    if not formats:
        return ""
    if len(formats) > 1:
        raise TreebankError(
            f"these trees are in the formats {listed(formats)}, which cannot share a file; "
            "choose one with --input-format"
        )
    extract = Extract(
        [treebank.tree_source(tree).rstrip("\n") + "\n" for tree in trees],
        [treebank.columns.names[tree] for tree in trees],
        (treebank.source(file, 0, _HEAD_BYTES) for file in files),
    )
    return format_named(formats[0]).as_file(extract)


@dataclass(frozen=True)
class Said:
    """The columns that every row ends with."""

    verdict: Verdict | None
    scope: str
    """What the verdict was given on: "rule" or "occurrence"."""
    note: str
    annotator: str
    time: str
    votes: tuple[Vote, ...]


@dataclass(frozen=True)
class RuleRow:
    rule: Rule
    count: int
    judged: int
    """How many of its occurrences a verdict covers."""
    said: Said


@dataclass(frozen=True)
class OccurrenceRow:
    file: str
    line: int
    id: str
    span: tuple[int, int]
    """A slice of `words`."""
    phrase: tuple[str, ...]
    """The words under the rule's mother: fewer than the span, if she has a gap."""
    words: tuple[str, ...]
    rule: Rule
    said: Said


class Export:
    """If some verdicts are wanted, rows with another or with none are left out."""

    def __init__(self, ledger: Ledger, wanted: Collection[Verdict] = ()) -> None:
        self._ledger, self._wanted = ledger, wanted
        self._rules = judged_rules(ledger)

    def by_rule(self) -> Iterator[RuleRow]:
        for judged in self._rules:
            standing = judged.standing
            source = judged.deciding or standing.judgement
            if source and self._wants(source.verdict):
                said = self._said(source, standing.judgement)
                yield RuleRow(judged.rule, judged.count, judged.tokens.total(), said)

    def by_occurrence(self) -> Iterator[OccurrenceRow]:
        """In the order of the treebank."""
        table = self._ledger.table
        treebank, occurrences = table.treebank, self._occurrences()
        for tree, nodes in groupby(sorted(occurrences), treebank.tree_of):
            first, sentence = int(treebank.tree_start[tree]), treebank.sentence(tree)
            overt = [leaf for leaf in sentence.leaves if table.is_overt[first + leaf.index]]
            places = [leaf.start for leaf in overt]
            words = tuple(leaf.word or "" for leaf in overt)
            for node in nodes:
                mother = sentence.nodes[node - first]
                start, end = bisect_left(places, mother.start), bisect_left(places, mother.end)
                under = set(mother.walk())
                phrase = tuple(leaf.word or "" for leaf in overt[start:end] if leaf in under)
                where = sentence.file, sentence.line, sentence.name, (start, end)
                yield OccurrenceRow(*where, phrase, words, *occurrences[node])

    def trees(self) -> list[int]:
        """Those in which an occurrence has a verdict, in the order of the treebank."""
        nodes = (node for node, (_, said) in self._occurrences().items() if said.verdict)
        return sorted(set(map(self._ledger.table.treebank.tree_of, nodes)))

    def cautions(self, by_rule: bool) -> Iterator[str]:
        """What a reader of the rows could not tell from them."""
        if waiting := sum(judged.awaits_adjudication for judged in self._rules):
            yield f"the annotators' disagreement on {counted(waiting, 'rule')} is not settled"
        if by_rule:
            return
        wanted = [judged for judged in self._rules if self._wants(judged.standing.verdict)]
        by_verdict = [judged for judged in wanted if judged.standing.verdict]
        if absent := sum(not judged.count for judged in by_verdict):
            yield f"left out: {counted(absent, 'judged rule')} no longer in the treebank"
        if lost := sum(self._wants(one.verdict) for judged in self._rules for one in judged.lost):
            yield f"left out: {counted(lost, 'judged occurrence')} no longer in the treebank"
        if new := sum(judged.standing.unseen for judged in by_verdict if judged.standing.new):
            yield f"left out: {counted(new, 'occurrence')} newer than the verdict on the rule"
        for judged in by_verdict:
            if judged.standing.unseen and not judged.standing.new:
                yield (
                    f"{judged.rule} has gained {counted(judged.standing.unseen, 'occurrence')} "
                    "since its verdict; the file does not say which, so all are exported"
                )

    def _occurrences(self) -> dict[int, tuple[Rule, Said]]:
        return {
            node: (judged.rule, said)
            for judged in self._rules
            for node, said in self._said_of_occurrences(judged)
            if self._wants(said.verdict)
        }

    def _said_of_occurrences(self, judged: JudgedRule) -> Iterator[tuple[int, Said]]:
        standing = judged.standing
        covering = standing.judgement if standing.verdict else None
        for node, own in standing.own.items():
            # A dispute over an occurrence is not settled by the verdict on its rule.
            stands_alone = own.verdict or own.is_disputed or node in standing.new
            if stands_alone or covering is None:
                yield node, self._said(own, own if own.note else standing.judgement)
            else:
                yield node, self._said(covering, own)
        if covering and judged.count:
            said = self._said(covering, None)
            for node in self._ledger.table.occurrences(judged.number).tolist():
                if node not in standing.own and node not in standing.new:
                    yield node, said

    def _said(self, source: Judgement, noted: Judgement | None) -> Said:
        """A note in `noted` comes before that of the judgement which gives the verdict."""
        return Said(
            source.verdict,
            "occurrence" if source.place else "rule",
            (noted.note if noted else "") or source.note,
            source.annotator
            or self._ledger.store.header.annotator * bool(source.verdict or source.note),
            source.time,
            source.votes,
        )

    def _wants(self, verdict: Verdict | None) -> bool:
        return not self._wanted or verdict in self._wanted
