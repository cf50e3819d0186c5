import pytest

from tests.render.trees import having
from treereview.grammar.rule import Rule
from treereview.render.alignment import aligned, rule_line
from treereview.render.glyphs import ASCII
from treereview.render.lines import Role, Span, plain

RULE = Rule.parse("NP -> DT NN VBZ")


def test_a_rule_is_one_span_with_the_chosen_arrow():
    assert rule_line(RULE) == [Span("NP → DT NN VBZ")]
    assert rule_line(RULE, ASCII) == [Span("NP -> DT NN VBZ")]


@pytest.mark.parametrize(
    ("other", "shown"),
    [
        ("NP -> DT NN VBZ", "NP → DT NN VBZ"),
        ("NP -> DT JJ NN VBZ", "NP → DT [+JJ] NN VBZ"),
        ("NP -> VBZ", "NP → [-DT NN] VBZ"),
        ("NP -> DT NN VBZ -NONE-", "NP → DT NN VBZ [+\N{NO-BREAK SPACE}-NONE-]"),
        ("NP -> NN", "NP → [-DT] NN [-VBZ]"),
        ("NP -> DT NNS VBZ", "NP → DT [-NN] [+NNS] VBZ"),
    ],
)
def test_whole_labels_are_marked_where_they_differ(other, shown):
    assert plain(aligned(RULE, Rule.parse(other))) == shown


def test_differences_have_roles_and_another_mother_counts_as_inserted():
    line = aligned(RULE, Rule.parse("S -> DT JJ NN"))
    assert having(Role.INSERTED, [line]) == ["S", "[+JJ]"]
    assert having(Role.DELETED, [line]) == ["[-VBZ]"]


def test_control_characters_in_labels_are_made_visible():
    odd = Rule("\x1b", ("\x07",))
    assert plain(rule_line(odd)) == r"\x1b → \x07"
    assert plain(aligned(Rule("S", ("\x00",)), odd, ASCII)) == r"\x1b -> [- \x00] [+ \x07]"
