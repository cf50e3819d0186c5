import pytest

from tests.building import table_of
from tests.render.trees import having
from treereview.grammar.rule import Rule
from treereview.render.glyphs import UNICODE
from treereview.render.lines import Role, plain
from treereview.render.occurrence import TreeView, shown_occurrence

TRACED = (
    "(S (NP (-NONE- *PRO*)) (VP (VB see) (PRN (-LRB- -LRB-) (NP (NN it) (-NONE- *T*))"
    " (-RRB- -RRB-))))\n"
)
INDENTED = """( (S (CODE x) (NP (-NONE- *))
     (NP (N þú))
     (VP (V sérð)
         (NP (D þá)
             (N á))))
  (ID 1))
"""
CONLLU = "# text = Old otters swim\n" + "".join(
    f"{number}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n"
    for number, word, tag, head, relation in (
        (1, "Old", "ADJ", 2, "amod"),
        (2, "otters", "NOUN", 3, "nsubj"),
        (3, "swim", "VERB", 0, "root"),
    )
)
EXPORT = """#BOS 1
so ADV -- -- 501
so ADV -- -- 500
gut ADJ -- -- 500
#500 AP -- -- 501
#501 S -- -- 0
#EOS 1
"""
TIGER = """<corpus><body><s id="1"><graph root="s"><terminals>
<t id="a" word="so" pos="ADV"/>
<t id="b" word="so" pos="ADV"/>
<t id="c" word="R&amp;B" pos="ADJ"/>
</terminals><nonterminals>
<nt id="p" cat="AP"><edge idref="b"/><edge idref="c"/></nt>
<nt id="s" cat="S"><edge idref="a"/><edge idref="p"/></nt>
</nonterminals></graph></s></body></corpus>
"""
ALPINO = """<alpino_ds><node begin="0" end="3" cat="S" rel="top">
<node begin="1" end="3" cat="AP" rel="mod">
<node begin="1" end="2" pos="ADV" rel="mod" word="zo"/>
<node begin="2" end="3" pos="ADJ" rel="hd" word="goed"/>
</node>
<node begin="0" end="1" pos="ADV" rel="mod" word="zo"/>
</node></alpino_ds>
"""


def shown(text, rule, view=TreeView.DIAGRAM, name="t.mrg", width=80, **options):
    table = table_of(text, name, **options)
    node = table.occurrences(table.grammar.find([Rule.parse(rule)])[0])[0]
    return shown_occurrence(table, int(node), (width, 20), UNICODE, view, 0)


def barred(drawing):
    return [int(line.split("┃")[0]) for line in map(plain, drawing.lines) if "┃" in line]


def test_the_sentence_has_real_brackets_and_no_traces_while_the_tree_keeps_its_traces():
    (sentence,), drawing = shown(TRACED, "NP -> NN -NONE-", scheme="penn")
    assert plain(sentence) == "see ( [it] )"
    words = having(Role.WORD, drawing.lines) + having(Role.RULE_WORD, drawing.lines)
    assert sorted(" ".join(words).split()) == ["(", ")", "*PRO*", "*T*", "it", "see"]


def test_a_rule_over_nothing_but_a_trace_shows_that_one():
    (sentence,), _ = shown(TRACED, "NP -> -NONE-", scheme="penn")
    assert plain(sentence) == "[*PRO*] see ( it )"


@pytest.mark.parametrize("empties", ["keep", "drop"])
def test_the_source_opens_at_the_rule_and_marks_its_labels(empties):
    _, drawing = shown(INDENTED, "NP -> D N", TreeView.SOURCE, scheme="penn", empties=empties)
    assert barred(drawing) == [4, 5]
    assert having(Role.RULE_LABEL, drawing.lines) == ["NP", "D", "N"]
    x, y = drawing.focus
    assert plain(drawing.lines[y])[x:] == "(NP (D þá)"


def test_a_tree_on_one_line_opens_at_the_wrapped_line_that_has_the_rule():
    _, drawing = shown(TRACED, "NP -> NN -NONE-", TreeView.SOURCE, width=24)
    x, y = drawing.focus
    assert y > 0
    assert plain(drawing.lines[y])[x:].startswith("(NP")
    assert " ".join(having(Role.RULE_WORD, drawing.lines)).count("it") == 1


@pytest.mark.parametrize(
    ("name", "text", "rule", "lines"),
    [
        ("t.conllu", CONLLU, "VERB -> nsubj HEAD", [3, 4]),
        ("t.export", EXPORT, "AP -> ADV ADJ", [3, 4, 5]),
        ("t.xml", TIGER, "AP -> ADV ADJ", [3, 4, 6]),
        ("t.xml", ALPINO, "AP -> ADV ADJ", [2, 3, 4]),
    ],
    ids=["conllu", "export", "tiger", "alpino"],
)
def test_other_formats_have_the_lines_of_the_phrase_and_its_words_marked(name, text, rule, lines):
    assert barred(shown(text, rule, TreeView.SOURCE, name)[1]) == lines
