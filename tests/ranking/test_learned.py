import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import minimize

from tests.building import SAMPLE, flat_trees, ranker_of, write
from treereview.grammar.rule import Rule
from treereview.ranking.learned import fit

FILLER = flat_trees({f"M{n} -> A{n} B{n}": 3 for n in range(30)})


def numbers(ranker, *rules):
    return ranker.table.grammar.find([Rule.parse(rule) for rule in rules]).tolist()


def rise(ranker, verdicts, *rules):
    """How much more suspect the verdicts make each rule."""
    given = dict(zip(numbers(ranker, *verdicts), verdicts.values(), strict=True))
    change = ranker.rank("suspicion").score - ranker.rank("learned", given).score
    return change[numbers(ranker, *rules)].tolist()


@pytest.fixture
def sample():
    return ranker_of(SAMPLE)


def mixed_verdicts(ranker):
    kinds = ["error", "correct", "unclear", "ungrammatical"] * 3
    return dict(zip(ranker.rank("suspicion").order[:12].tolist(), kinds, strict=True))


@pytest.mark.parametrize("verdicts", [None, {}])
def test_before_any_verdict_it_is_suspicion(sample, verdicts):
    learned, suspicion = sample.rank("learned", verdicts), sample.rank("suspicion")
    assert learned.order.tolist() == suspicion.order.tolist()
    assert learned.score.tolist() == suspicion.score.tolist()


def test_an_unclear_rule_goes_last_and_teaches_nothing(sample):
    suspicion = sample.rank("suspicion")
    first, *rest = suspicion.order.tolist()
    learned = sample.rank("learned", {first: "unclear"})
    assert learned.order.tolist() == [*rest, first]
    assert learned.score[rest].tolist() == suspicion.score[rest].tolist()


def test_judged_rules_come_last_and_scores_ascend_throughout(sample):
    verdicts = mixed_verdicts(sample)
    learned = sample.rank("learned", verdicts)
    assert sorted(learned.order.tolist()) == list(range(len(sample.table.grammar)))
    assert set(learned.order[-12:].tolist()) == set(verdicts)
    assert (np.diff(learned.score[learned.order]) >= 0).all()


def test_other_scores_ignore_verdicts(sample):
    with_them = sample.rank("suspicion", mixed_verdicts(sample))
    assert with_them.order.tolist() == sample.rank("suspicion").order.tolist()


# In each, P -> X is judged. Q -> Y shares one trait with it, and its twin R -> Z does not.
SHARING = {
    "word": ["(P (X a))\n(Q (Y a))\n(R (Z b))\n(F (Y c))\n(F (Z c))\n(G (W b))"],
    "daughter's rule": ["(P (X (T a)) (X (T a)))\n(Q (Y b) (X (T d)))\n(R (Z c) (X (U e)))"],
    "file": ["(P (X a))\n(Q (Y b))", "(R (Z c))\n(G (W d))"],
}


@pytest.mark.parametrize("trait", SHARING)
@pytest.mark.parametrize(("verdict", "sign"), [("error", 1), ("ungrammatical", 1), ("correct", -1)])
def test_one_verdict_carries_to_a_rule_that_shares_a_trait(trait, verdict, sign):
    for number, text in enumerate([*SHARING[trait], FILLER]):
        write(f"bank/{number}.mrg", text)
    ranker = ranker_of("bank")
    rule = {rule.mother: str(rule) for rule in ranker.table.grammar.rules()}
    alike, twin = rise(ranker, {rule["P"]: verdict}, rule["Q"], rule["R"])
    assert sign * (alike - twin) > 0.02


def test_errors_and_correct_rules_pull_their_like_apart():
    rules = {f"NP -> {first} {last}": 1 for first in "ABCD" for last in ("VBZ", "NNS")}
    ranker = ranker_of(write("t.mrg", flat_trees(rules) + FILLER))
    verdicts = {"NP -> A VBZ": "error", "NP -> B NNS": "correct"}
    verb, noun = rise(ranker, verdicts, "NP -> C VBZ", "NP -> C NNS")
    assert verb > 0 > noun


def test_function_tags_count_though_the_rules_are_bare():
    trees = "(NP-X (A a))\n(NP-X (B b))\n(NP-Y (C c))\n(NP-Y (D d))\n"
    ranker = ranker_of(write("t.mrg", trees + FILLER))
    alike, twin = rise(ranker, {"NP -> A": "error"}, "NP -> B", "NP -> C")
    assert alike > twin + 0.02


def test_the_same_verdicts_give_the_same_scores_in_any_order_and_thread(sample):
    verdicts = mixed_verdicts(sample)
    expected = ranker_of(SAMPLE).rank("learned", verdicts).score.tolist()
    orders = [verdicts, dict(reversed(verdicts.items()))] * 2
    with ThreadPoolExecutor(4) as pool:
        rankings = list(pool.map(lambda given: sample.rank("learned", given), orders))
    assert [ranking.score.tolist() for ranking in rankings] == [expected] * 4


def test_earlier_verdicts_leave_no_trace_in_the_ranker_or_the_cache(sample):
    cached = ranker_of(SAMPLE, cache=True)
    cached.rank("learned", {0: "error", 1: "correct"})
    later = {0: "correct", 1: "error"}
    expected = sample.rank("learned", later).score.tolist()
    assert cached.rank("learned", later).score.tolist() == expected
    assert ranker_of(SAMPLE, cache=True).rank("learned", later).score.tolist() == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.mrg", "(NP (NN a))"),
        ("t.conllu", "1\ta\ta\tDET\t_\t_\t2\tdet\t_\t_\n2\tb\tb\tNOUN\t_\t_\t0\troot\t_\t_\n"),
    ],
)
def test_a_tiny_treebank_can_be_judged_to_the_end(name, text):
    ranker = ranker_of(write(name, text))
    rules = list(range(len(ranker.table.grammar)))
    learned = ranker.rank("learned", dict.fromkeys(rules, "error"))
    assert sorted(learned.order.tolist()) == rules
    assert np.isfinite(learned.score).all()


@pytest.mark.parametrize("share_faulty", [0, 0.4, 1])
def test_the_fit_is_penalised_logistic_regression_with_an_offset(share_faulty):
    random = np.random.default_rng(0)
    examples, offset = random.random((40, 5)), random.normal(size=40)
    is_faulty = random.random(40) < share_faulty

    def loss(weights):
        odds = offset + weights[-1] + examples @ weights[:-1]
        return np.logaddexp(0, np.where(is_faulty, -odds, odds)).sum() + weights @ weights / 2

    expected = minimize(loss, np.zeros(6)).x[:-1]
    assert fit(sparse.csr_array(examples), offset, is_faulty) == pytest.approx(expected, abs=0.01)


def test_scikit_learn_is_not_imported_until_there_is_something_to_learn():
    script = (
        "import sys, treereview; treereview.load(sys.argv[1], cache=False).rank('learned');"
        "print('sklearn' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, SAMPLE], capture_output=True, text=True)
    assert done.stdout == "False\n"
