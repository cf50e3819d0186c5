"""A toy language in which the verb agrees with its subject."""

from itertools import product

from tests.building import run, write

NOUNS = ("dog", "cat", "owl", "fox", "hen", "ram")
VERBS = ("like", "fear", "meet", "help")
HELD_OUT = "dog", "like", "cat"
"""No model learns from these words in this order, so it may judge them."""
PARTS = [parts for parts in product(NOUNS, VERBS, NOUNS, (False, True)) if parts[:3] != HELD_OUT]


def tree(subject, verb, thing, is_plural, agrees=True):
    noun = f"(NNS {subject}s)" if is_plural else f"(NN {subject})"
    verb = f"(VBP {verb})" if is_plural == agrees else f"(VBZ {verb}s)"
    return f"(S (NP (DT the) {noun}) (VP {verb} (NP (DT a) (NN {thing}))) (. .))\n"


def treebank():
    return write("toy.mrg", "".join(tree(*parts) for parts in PARTS))


def disagreeing():
    return write("bad.mrg", "".join(tree(*parts, agrees=False) for parts in PARTS[::3]))


def trained(capsys, *options):
    """The report on a model that is saved as m.json."""
    command = "grammaticality", "train", treebank(), "-o", "m.json", "--format", "json"
    outcome = run(capsys, *command, *options)
    assert outcome.status == 0, outcome.err
    return outcome.json
