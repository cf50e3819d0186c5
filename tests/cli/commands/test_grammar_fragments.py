import sys

import pytest

from tests.building import run, write
from treereview.research.grammaticality.recipe import Recipe

TREES = "".join(f"(NP (, ,) (, ,) (NN w{n}))\n" * n for n in range(1, 8))


def listed(capsys, *options):
    outcome = run(capsys, "grammar", "fragments", write("t.mrg", TREES), *options)
    assert outcome.status == 0
    return [" ".join(line.split()) for line in outcome.out.splitlines()[1:]]


@pytest.fixture
def terminal(capsys, monkeypatch):
    """Call it to make standard output a terminal of 10 lines."""
    monkeypatch.setenv("LINES", "10")
    monkeypatch.setenv("TERM", "dumb")
    return lambda: monkeypatch.setattr(sys.stdout, "isatty", lambda: True)


def test_a_pipe_gets_every_fragment(capsys):
    rows = listed(capsys)
    # The comma, the 7 nouns, and the NP with up to two daughters opened.
    assert (rows[0], len(rows)) == ("56 1 (, ,)", 1 + 7 + 1 + (2 + 7) + (1 + 2 * 7))


@pytest.mark.parametrize("least", [2, 3])
def test_top_counts_the_fragments_that_are_large_enough(capsys, least):
    large = [row for row in listed(capsys) if int(row.split()[1]) >= least]
    assert listed(capsys, "--min-rules", least) == large
    assert listed(capsys, "--min-rules", least, "--top", 3) == large[:3]


def test_a_list_that_is_cut_short_says_so(capsys, monkeypatch):
    monkeypatch.setattr(Recipe, "top", 4)
    outcome = run(capsys, "grammar", "fragments", write("t.mrg", TREES), "--min-rules", 2)
    assert "2 of the 4 commonest fragments have at least 2 rules" in outcome.err


def test_a_least_size_above_the_greatest_is_refused(capsys):
    outcome = run(capsys, "grammar", "fragments", write("t.mrg", TREES), "--min-rules", 4)
    assert (outcome.status, "raise --max-rules" in outcome.err) == (2, True)


def test_a_terminal_gets_a_screenful_without_single_rules(capsys, terminal):
    expected = listed(capsys, "--min-rules", 2, "--top", 6)
    terminal()
    closing = "The commonest of at least 2 rules. For more: --min-rules 2 --top N"
    assert listed(capsys) == [*expected, closing]
    assert (
        listed(capsys, "--min-rules", 1)[0] == listed(capsys, "--max-rules", 1)[0] == "56 1 (, ,)"
    )


@pytest.mark.parametrize("options", [("--top", 20), ("--format", "tsv"), ("--format", "json")])
def test_a_terminal_gets_what_is_asked_for(capsys, terminal, options):
    piped = listed(capsys, *options)
    terminal()
    assert listed(capsys, *options) == piped
