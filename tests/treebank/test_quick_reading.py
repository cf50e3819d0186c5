"""The quick ways of reading give what the careful way gives, on sound text and on spoilt."""

import random
from functools import partial

import pytest

from treereview.treebank.columns import Columns
from treereview.treebank.formats import conllu, format_named, graphs
from treereview.treebank.formats.conllu.word_table import ColumnOrder

WORD = "{}\t{}\tl\t{}\tX\t_\t{}\t{}\t_\t_\n"
SOUND = {
    "conllu": "# sent_id = a\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n"
    + WORD.format(1, "café", "DET", 3, "det")
    + WORD.format(2, "extraordinarily", "VERB", 0, "root")
    + WORD.format(3, "b", "NOUN", 2, "obj")
    + WORD.format(4, "c", "ADJ", 1, "amod")
    + "\n",
    "brackets": "# id = 3\n( (S (NP (D a) (N b))\n  (VP (V c d))))\n",
    "export": "#BOS 1\na\tD\t--\tNK\t500\nb\tN\t--\tHD\t500\n#500\tNP\t--\t--\t0\n#EOS 1\n",
    "alpino": '<alpino_ds>\n<node cat="np" rel="top"><node begin="0" end="1" pos="n" rel="hd" '
    'word="a"/></node>\n</alpino_ds>\n',
    "tiger": '<s id="1"><graph root="p"><terminals><t id="a" word="a" pos="N"/></terminals>\n'
    '<nonterminals><nt id="p" cat="NP"><edge label="HD" idref="a"/></nt></nonterminals>'
    "</graph></s>\n",
}
SLIPS = ["", "", "\n", "\n\n", " ", "\t", "(", ")", "0", "1", "3", "4", "_", "#", "<!--", "-->"]


def spoilt(name, chance):
    text = SOUND[name] * chance.randint(1, 3)
    for _ in range(chance.choice([0, 0, 1, 1, 2, 5])):
        at = chance.choice([0, len(text) - 1, *chance.choices(range(len(text)), k=8)])
        text = text[:at] + chance.choice(SLIPS) + text[at + chance.choice([0, 1, 1, 3]) :]
    return text.encode()


def spelt(columns):
    words = [*columns.words, None]
    rows = columns.depth, columns.shift, columns.line, columns.start, columns.end
    return (
        [columns.labels[label] for label in columns.label],
        [words[word] for word in columns.word],
        columns.names,
        [row.tolist() for row in rows],
    )


def outcome(parts):
    parts = list(parts)
    damage = [skipped for part in parts for skipped in part.damage]
    return spelt(Columns.concatenate([part.columns for part in parts])), damage


@pytest.mark.parametrize("name", SOUND)
def test_a_file_is_read_the_same_among_others_as_alone(name):
    chance, form = random.Random(1), format_named(name)
    texts = [spoilt(name, chance) for _ in range(300)]
    for text, run in zip(texts, form.read_together(texts), strict=True):
        assert run or text != SOUND[name].encode()
        if run:
            assert (spelt(run.alone()), []) == outcome(form.read(text))


@pytest.mark.parametrize("seed", range(4))
def test_conllu_is_read_the_same_all_at_once_as_sentence_by_sentence(seed, monkeypatch):
    monkeypatch.setattr(graphs, "BLOCK_BYTES", 3000)
    chance = random.Random(seed)
    text = b"".join(spoilt("conllu", chance) for _ in range(300))
    parse = partial(conllu._sentence, ColumnOrder())
    careful = outcome(graphs.read_graphs(text, conllu._sentences(text), parse))
    assert outcome(conllu.read(text)) == careful

    *_, starts, ends = careful[0][-1]
    sources = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    read = partial(conllu.FORMAT.morphology, text)
    assert list(read(sources)) == [rows for source in sources for rows in read([source])]
