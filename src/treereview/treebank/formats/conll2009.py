"""The format of the CoNLL-2009 shared task, which the Mate tools write too.

    ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL FILLPRED PRED APRED...

A column that starts with P is a parser's prediction. It is read where a sentence has nothing in
the column before it. Predicates and their arguments are no part of the tree.
"""

import re
from collections.abc import Sequence

from treereview.treebank.formats.conllu import is_one_sentence
from treereview.treebank.formats.graphs import MalformedError
from treereview.treebank.formats.word_lines import UNSET, DependencyLines, WordColumns, opens_with
from treereview.wording import counted

_SYNTAX_COLUMNS = 12
_NOTHING = frozenset({UNSET, b"-", b"-1", b""})
_WORD = re.compile(
    # A number in the seventh column is the head of CoNLL-U, whatever columns were added to it.
    rb"|".join(
        rb" *\d+(?:%(gap)b%(cell)b){5}%(gap)b(?!\d+\s)%(cell)b%(gap)b%(cell)b%(gap)b"
        rb"(?:\d+%(gap)b(?:\d+|_|-1?)|(?:_|-1?)%(gap)b\d+)%(gap)b%(cell)b%(gap)b\S"
        % {b"gap": gap, b"cell": cell}
        for gap, cell in ((rb"\t", rb"[^\t]*"), (rb" +", rb"\S+"))
    )
)


def recognises(text: bytes) -> bool:
    is_conllu = is_one_sentence(text) or b"global.columns" in text[:1000]
    return not is_conllu and opens_with(_WORD, text)


def _columns(rows: Sequence[Sequence[bytes]], lines: Sequence[int]) -> WordColumns:
    for line, row in zip(lines, rows, strict=True):
        if len(row) < _SYNTAX_COLUMNS:
            raise MalformedError(
                f"line {line} has {counted(len(row), 'column')}, not {_SYNTAX_COLUMNS} or more"
            )
        if not row[0].isdigit():
            raise MalformedError(f"line {line} does not start with the number of a word")

    def filled(gold: int) -> int:
        has_gold, has_predicted = (
            any(row[column] not in _NOTHING for row in rows) for column in (gold, gold + 1)
        )
        return gold + (has_predicted and not has_gold)

    return WordColumns(0, 1, filled(2), filled(4), None, filled(6), filled(8), filled(10))


FORMAT = DependencyLines("CoNLL-2009", _columns, has_comments=True).format(recognises, 35)
