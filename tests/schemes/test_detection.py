import pytest

from tests.building import counts, ranker_of, table_of
from treereview.grammar.equivalence import reduction
from treereview.schemes.scheme_files import load_scheme


def dependencies(*rows):
    return "".join(
        "{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_\n".format(word, *row.split())
        for word, row in enumerate(rows, 1)
    )


@pytest.mark.parametrize(
    ("text", "scheme"),
    [
        ("(NP (NML (NN tea) (HYPH -) (NN pot)) (NNS lids))", "penn"),
        ("( (IP-MAT (NP-SBJ (PRO it)) (VBP thaws)) )", "penn-historical"),
        ("(S (PPER-SB es) (VVFIN-HD taut) ($. .))", "negra"),
        ("#BOS 1\nes PPER -- SB 500\ntaut VVFIN -- HD 500\n#500 S -- -- 0\n#EOS 1", "negra"),
        ("(SIMPX (VF (NX (PPER es))) (LK (VXFIN (VVFIN taut))))", "generic"),
        (dependencies("it PRON 2 expl:impers", "thaws VERB 0 root"), "ud"),
        (dependencies("it PRP 2 nsubjpass", "thaws VBZ 0 root"), "ud"),
        (dependencies("it PRON 2 subj", "thaws VERB 0 root"), "generic"),
        ("(root (nsubj it) (obj that))", "generic"),
    ],
)
def test_the_labels_tell_the_scheme(text, scheme):
    assert table_of(text).scheme.name == scheme


@pytest.mark.parametrize(
    ("folder", "scheme"),
    [("gum", "penn"), ("tiger", "negra"), ("conllu", "ud")]
    + [
        (folder, "generic")
        for folder in (
            "alpino",
            "cess",
            "damaged",
            "discbracket",
            "export",
            "floresta",
            "indonesian",
        )
    ],
)
def test_each_sample_gets_its_scheme(corpora, folder, scheme):
    assert ranker_of(corpora / "samples" / folder).table.scheme.name == scheme


def test_generic_learns_punctuation_and_empty_elements_but_a_zero_is_a_number():
    text = "(cl (np *pro*) (v won) (np (num 0) (mark -) (num 2)) (nil *T*-1) (mark !))"
    assert table_of(text).scheme.non_essential == ("-NONE-", "mark", "nil")
    assert counts(table_of(text, empties="drop")) == {"cl -> v np mark": 1, "np -> num mark num": 1}


def test_in_dependency_trees_generic_learns_the_relations_of_punctuation_and_drops_no_word():
    text = dependencies("0 C 2 Sb", "* Z 0 Pred", ", Z 2 AuxX", "x N 2 Obj")
    table = table_of(text, empties="drop")
    assert table.scheme.non_essential == ("-NONE-", "AuxX")
    assert counts(table) == {"Z -> Sb HEAD AuxX Obj": 1}


@pytest.mark.parametrize(
    ("scheme", "daughters", "reduced"),
    [
        ("ud", "discourse punct csubj aux aux HEAD iobj obj obl punct", "subj aux HEAD obj obl"),
        ("ud", "conj HEAD nmod", "conj HEAD nmod"),
        ("negra", "$( PPER VMFIN $, VP", "NN VFIN VP"),
        ("negra", "APPRART ADJA ADJA NN", "APPR ADJA NN"),
    ],
)
def test_classes_drop_and_merge_what_the_scheme_says(scheme, daughters, reduced):
    listed = daughters.split()
    assert reduction(listed, listed, load_scheme(scheme)).collapsed == tuple(reduced.split())
