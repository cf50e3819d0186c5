"""Files with brackets that are no trees, and files of trees that are really damaged."""

import pytest

from tests.building import run, write
from treereview.treebank.reader import Reader

TREE = "( (IP-MAT (NP-SBJ (D the) (NS bees)) (VBP hum)) (ID B,1))\n"
NO_TREES = "text with brackets, not trees"
LOOKALIKES = {
    "query": ("node: IP*\nquery: ((IP* idoms NP) AND (NP idoms D))\n", "a CorpusSearch query"),
    "coding": (
        "node: IP*\ncoding_query:\n1: {\n a: ((IP* idoms NP) AND (NP idoms D))\n}\n",
        "a CorpusSearch query",
    ),
    "headless query": ("((IP* idoms NP-SBJ) AND (NP-SBJ idoms VBP) OR (D exists))\n", NO_TREES),
    "script": (f"#!/usr/bin/perl\nprint '{TREE}';\n", "a program or settings"),
    "code": ("while ((line = next()) && (n < 3)) {\n  count(line);\n}\n", NO_TREES),
    "lisp": (
        "(defun twice (x)\n  (if (zerop x) 0 (* 2 x)))\n(mapcar (quote twice) xs)\n",
        NO_TREES,
    ),
    "lexicon": (
        "".join(f"({word} (NS 3) (VBP 1))\n" for word in ("ants", "bees", "cats", "dogs", "eels")),
        "a lexicon",
    ),
    "untagged": (
        "( (S (NP-SBJ-1 (QP about 40) bees) (VP seem (S (NP-SBJ *-1) (VP to (VP hum\n"
        "   (SBAR (WHADVP when) (S (NP-SBJ *) (VP fed))))))) .))\n( (NP (NX Bees)))\n",
        "no part-of-speech tags",
    ),
}


@pytest.mark.parametrize("kind", LOOKALIKES)
def test_what_is_no_tree_is_passed_over_and_passes_the_check(kind, capsys):
    content, reason = LOOKALIKES[kind]
    write("bank/a.psd", TREE), write("bank/other", content)
    treebank = Reader().read(["bank"])
    assert (len(treebank), treebank.passed_over) == (1, (("other", reason),))
    assert run(capsys, "check", "bank").status == 0


@pytest.mark.parametrize(
    "damaged",
    [
        TREE[:-2],
        TREE[:25],
        TREE.replace("(NS bees)", "bees"),
        TREE.replace("(D the)", "D the)"),
        "(S (X (Y unknown) (Z labels))",
        "( (IP-MAT (NP-SBJ (D the the) (NS bees bee)) (VBP hum hum))",
        "(S0 (no bý (lemma bý)) (so suða (lemma suða))",
        f"<<<<<<< HEAD\n{TREE}=======\n{TREE}>>>>>>> theirs\n",
    ],
    ids=range(8),
)
def test_a_file_with_nothing_but_a_damaged_tree_still_fails_the_check(damaged, capsys):
    write("bank/a.psd", TREE), write("bank/b.psd", damaged)
    outcome = run(capsys, "check", "bank")
    assert (outcome.status, "b.psd:1:" in outcome.out) == (1, True)


def test_the_output_of_a_query_is_read():
    write("a.out", f"/*\nnode: IP*\nquery: (IP* idoms NP)\n*/\n{TREE}")
    assert len(Reader().read(["a.out"])) == 1
