import pytest

from tests.building import run, write

CONLLU = """\
1 Dogs dog NOUN NNS Number=Plur 2 nsubj _ _
2 bark bark VERB VBP Mood=Ind|Tense=Pres 0 root _ _

1 Cats cat NOUN NNS Number=Plur 2 nsubj _ _
2 bark barks NOUN NN Number=Sing 0 root _ _
3 orders order NOUN NNS Number=Plur 2 obj _ _

""".replace(" ", "\t")


@pytest.fixture
def repair(capsys):
    write("t.conllu", CONLLU)

    def repair(pattern, to, *more):
        asked = "--grew", pattern, "--to", to, *more
        return run(capsys, "repair", "t.conllu", "-a", "v.json", *asked)

    return repair


def patched(capsys):
    patch = run(capsys, "export", "t.conllu", "-a", "v.json", "--format", "patch").out
    lines = [line[1:].split("\t") for line in patch.splitlines() if line[0] == "+"]
    return [" ".join(columns[1:8]) for columns in lines[1:]]


@pytest.mark.parametrize(
    ("pattern", "to", "lines"),
    [
        ("X [xpos=NN]", "VERB", ["bark bark VERB VBP Mood=Ind|Tense=Pres 0 root"]),
        ("X [form=bark]", "lemma=bark", ["bark bark NOUN NN Number=Sing 0 root"]),
        ("X [Mood]", "Person=3", ["bark bark VERB VBP Mood=Ind|Person=3|Tense=Pres 0 root"]),
        ("X [Mood]", "Mood=_", ["bark bark VERB VBP Tense=Pres 0 root"]),
        (
            "X [upos=NOUN, lemma<>dog]",
            "Number=Dual",
            [
                "Cats cat NOUN NNS Number=Dual 2 nsubj",
                "bark barks NOUN NN Number=Dual 0 root",
                "orders order NOUN NNS Number=Dual 2 obj",
            ],
        ),
    ],
)
def test_the_patch_has_the_new_value_and_what_goes_with_it(repair, capsys, pattern, to, lines):
    assert "guidelines" not in repair(pattern, to).err
    assert patched(capsys) == lines


def test_a_new_breach_is_named_with_a_warning(repair):
    outcome = repair("* -[obj]-> X", "nsubj", "--format", "json")
    assert '"orders" NOUN/obj goes against the guidelines' in outcome.err
    assert "only one subject" in outcome.json["repaired"][0]["warnings"][0]


def test_a_breach_that_two_hits_make_together_is_named(repair):
    assert "1 against the guidelines" in repair("* -[obj|nsubj]-> X", "csubj", "--dry-run").out


@pytest.mark.parametrize(
    ("to", "cause"),
    [("number=Sing", "`Number`"), ("Number=", "one value"), ("form=a", "cannot be changed")],
)
def test_a_slip_changes_nothing(repair, to, cause):
    status, _, err = repair("X []", to)
    assert status == 2 and cause in err
