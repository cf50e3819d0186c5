import pytest

from tests.render.trees import having
from treereview.grammar.rule import Rule
from treereview.render.alignment import lined_up, rule_line
from treereview.render.glyphs import ASCII
from treereview.render.lines import Role, Span, plain

RULE = Rule.parse("NP -> DT NN VBZ")


def tables(rule, others, columns):
    found = lined_up(Rule.parse(rule), list(map(Rule.parse, others)), columns)
    return [list(map(plain, table)) for table in found]


def test_a_rule_is_one_span_with_the_chosen_arrow():
    assert rule_line(RULE) == [Span("NP → DT NN VBZ")]
    assert rule_line(RULE, ASCII) == [Span("NP -> DT NN VBZ")]


@pytest.mark.parametrize(
    ("other", "own", "shown"),
    [
        ("NP -> DT $ CD NN VBZ", "NP → DT      NN VBZ", "NP → DT $ CD NN VBZ"),
        ("NP -> VBZ", "NP → DT NN VBZ", "NP → __ __ VBZ"),
        ("NP -> DT NN VBZ -NONE-", "NP → DT NN VBZ", "NP → DT NN VBZ -NONE-"),
        ("NP -> DT NNS VBZ", "NP → DT NN  VBZ", "NP → DT NNS VBZ"),
        ("FRAG -> DT NN VBZ", "NP   → DT NN VBZ", "FRAG → DT NN VBZ"),
    ],
)
def test_daughters_stand_under_those_of_the_rule(other, own, shown):
    assert tables(str(RULE), [other], 40) == [[own, shown]]


def test_what_the_rules_share_gives_way_first_and_then_the_table_is_split():
    rule, others = "S -> A B C D E F G H", ["S -> B C D E F G H", "S -> A B C D E F G H I"]
    assert tables(rule, others, 17) == [["A B C D E F G H", "_ B C D E F G H", "A B C D E F G H I"]]
    assert tables(rule, others, 9) == [["A B … H", "_ B … H", "A B … H I"]]
    assert tables(rule, others, 5) == [["A B …", "_ B …"], ["… H", "… H I"]]


def test_differences_have_roles_and_another_mother_counts_as_inserted():
    ((_, line),) = lined_up(RULE, [Rule.parse("S -> JJ DT NN")], 40)
    assert having(Role.INSERTED, [line]) == ["S", "JJ"]
    assert having(Role.DELETED, [line]) == ["___"]


def test_control_characters_in_labels_are_made_visible():
    odd = Rule("\x1b", ("\x07",))
    assert plain(rule_line(odd)) == r"\x1b → \x07"
    ((_, line),) = lined_up(Rule("S", ("\x00",)), [odd], 40, ASCII)
    assert plain(line) == r"\x1b -> \x07"
