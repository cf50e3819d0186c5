import re
from dataclasses import replace

import pytest

from tests.building import SAMPLE, flat_trees, grammar_of, table_of
from treereview.grammar.heads import headless
from treereview.research.evaluation.evalb import Parameters
from treereview.schemes.scheme_files import load_scheme

PAPER, PENN = load_scheme("dickinson-2006"), load_scheme("penn")
DIFFERENCES = re.compile(r"^\| Where \| What `penn` adds \|\n.*\n((?:\|.*\n)+)", re.M)


def statements(scheme):
    """All that a scheme says of classes, heads and orders, in the terms of the manual's table."""
    return {
        *(("Non-essential daughters", daughter) for daughter in scheme.non_essential),
        *((f"Merged with `{name}`", tag) for tag, name in scheme.head_equivalent.items()),
        *((f"Heads of `{m}`", head) for m, heads in scheme.heads.items() for head in heads),
        *((f"Order in `{mother}`", f"{a} < {b}") for mother, a, b in scheme.precedence),
    }


def test_it_has_the_134_pairs_and_the_7_classes_of_the_paper():
    assert sum(len(set(heads)) for heads in PAPER.heads.values()) == 134
    assert (len(PAPER.head_equivalent), len(set(PAPER.head_equivalent.values()))) == (23, 7)
    assert not PAPER.heads.keys() & {"FRAG", "INTJ", "LST", "PRN", "RRC", "QP", "S", "X"}


def test_the_manual_lists_just_what_penn_adds():
    manual = "".join(page.read_text("utf-8") for page in SAMPLE.parent.glob("docs/reference/*.md"))
    (table,) = DIFFERENCES.findall(manual)
    rows = (row.strip("| ").split(" | ") for row in table.splitlines())
    listed = {(where, each) for where, added in rows for each in re.findall("`(.+?)`", added)}
    assert listed == statements(PENN) - statements(PAPER)


def test_penn_takes_nothing_away_and_differs_in_nothing_else():
    assert statements(PAPER) <= statements(PENN)
    parts = "name", "detection", "non_essential", "head_equivalent", "heads", "precedence"
    assert replace(PENN, **{part: getattr(PAPER, part) for part in parts}) == PAPER
    assert Parameters.of(PAPER) == Parameters.of(PENN)


@pytest.mark.parametrize(
    ("rule", "in_paper", "in_penn"),
    [
        ("NP -> VBG", True, True),
        ("PP -> ADVP RB ADVP", True, True),
        ("ADJP -> RB VBN", True, False),
        ("NML -> VBG", False, True),
        ("VP -> NNP", False, False),
    ],
)
def test_a_rule_is_headless_by_the_scheme_in_use(rule, in_paper, in_penn):
    found = [headless(grammar_of({rule: 1}), scheme.heads)[0] for scheme in (PAPER, PENN)]
    assert found == [in_paper, in_penn]


@pytest.mark.parametrize(("rule", "detected"), [("NP -> DT NN", "penn"), ("a -> b c", "generic")])
def test_it_is_used_only_when_it_is_named(rule, detected):
    trees = flat_trees({rule: 1})
    assert table_of(trees).scheme.name == detected
    assert table_of(trees, scheme="dickinson-2006").scheme == PAPER
