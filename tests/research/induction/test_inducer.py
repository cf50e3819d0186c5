from dataclasses import replace

import pytest

from tests.building import grammar_of
from tests.research.induction.toy import GRAMMAR, MODEL, learner_of, model_of
from treereview.grammar.grammar import Pairs
from treereview.research.induction.categories import Category, GrammarError, NewRule, read_structure
from treereview.research.induction.fcfg import Fcfg
from treereview.research.induction.inducer import Coverage, Labeller
from treereview.research.induction.model import read_model
from treereview.research.induction.super_rules import SuperRules

TRANSITIVE = ["DT", "NN", "VBZ", "DT", "NNS"]


def category(text):
    return Category.of(read_structure(text))


def learnt(learner):
    return list(map(str, learner.learnt))


def rejected(attempt):
    return {str(rule): constraint for rule, constraint in attempt.rejected.items()}


def test_a_missing_rule_is_learnt_once_with_its_head_s_features():
    learner = learner_of(model=model_of())
    outcomes = [learner.learn(TRANSITIVE).outcome for _ in range(2)]
    assert outcomes == [Coverage.COMPLETED, Coverage.PARSED]
    assert learnt(learner) == ["VP[NUM='sg'] -> V[NUM='sg'] NP[NUM='pl']"]


def test_a_parse_uses_a_learnt_rule_only_where_the_grammar_has_none():
    longer = "VP[NUM=?n] -> V[NUM=?n] Object\nObject -> Name\nName -> 'NNP'\nNP -> 'NNP'\n"
    learner = learner_of(GRAMMAR + longer, model_of())
    learner.learn(TRANSITIVE)
    parses = learner.parse(["DT", "NN", "VBZ", "NNP"], 10).parses
    assert [any(node.rule for node in parse.walk()) for parse in parses] == [False, True]


def test_without_head_features_a_learnt_rule_lets_agreement_fail():
    for model, parses in (model_of(), False), (model_of().x_bar_only(), True):
        learner = learner_of(model=model)
        learner.learn(TRANSITIVE)
        assert bool(learner.parse(["DT", "NNS", "VBZ", "DT", "NNS"], 1).parses) == parses


@pytest.mark.parametrize(
    ("tags", "rule", "constraint"),
    [
        ("DT NN RB VBZ", "VP[NUM='sg'] -> Adv V[NUM='sg']", "precedence: verbs first"),
        ("DT NN VBZ NNS", "VP[NUM='sg'] -> V[NUM='sg'] N[NUM='pl']", "semantic types"),
    ],
)
def test_a_rejection_names_its_constraint(tags, rule, constraint):
    learner = learner_of(model=model_of())
    attempt = learner.learn(tags.split())
    assert (attempt.outcome, learner.learnt) == (Coverage.UNGRAMMATICAL, [])
    assert rejected(attempt)[rule] == constraint
    assert learner_of(model=model_of().x_bar_only()).learn(tags.split()).parses


def test_the_paper_s_precedence_rule_puts_subcategorised_sisters_first():
    grammar = "S -> V[SUBCAT=1] NP"
    order = '[precedence.lp]\nfirst = ["[SUBCAT=?x]"]\nsecond = ["~[SUBCAT=?x]"]'
    model = model_of(f'projections.V = ["S"]\nlabels.S = "S"\n{order}', grammar)
    verb, phrase = category("V[SUBCAT=1]"), category("NP")
    rules = [NewRule(category("S"), sisters) for sisters in ((verb, phrase), (phrase, verb))]
    assert list(map(model.violated, rules)) == [None, "precedence: lp"]


def test_a_compositional_model_takes_only_the_mother_of_the_resulting_type():
    text = MODEL.replace('V = ["VP"]', 'V = ["VP"]\nNP = ["NP"]')
    text = text.replace("[types]", '[types]\nVP = "<<<e,t>,t>,t>"')
    sisters = category("V"), category("NP")
    verbal, nominal = (NewRule(category(mother), sisters) for mother in ("VP", "NP"))
    assert SuperRules(model_of(text)).over(sisters) == ([verbal, nominal], {})
    strict = SuperRules(model_of("compositional = true\n" + text))
    assert strict.over(sisters) == ([verbal], {nominal: "type of the mother"})


@pytest.mark.parametrize(
    ("sisters", "mothers"),
    [
        ("P NP", []),
        ("P Num", ["PP"]),
        ("NP VP[VFORM=en]", ["NP"]),
        ("VP[VFORM=fin] NP", []),
        ("NP[NUM=sg] VP[NUM=pl,VFORM=fin]", []),
        ("Conj NP", []),
    ],
)
def test_the_starter_model_gives_sisters_only_a_mother_that_english_has(sisters, mothers):
    model = read_model("sample:english", Fcfg.read("sample:english"))
    allowed, _ = SuperRules(model).over(tuple(map(category, sisters.split())))
    assert [rule.mother.text for rule in allowed] == mothers


def test_the_unary_super_rule_is_used_only_if_asked_for():
    model = model_of(MODEL.replace('V = ["VP"]', 'N = ["NP"]'))
    assert learner_of(model=model).learn(["NNS", "VBP"]).outcome is Coverage.UNGRAMMATICAL
    learner = learner_of(model=model, unary=True)
    learner.learn(["NNS", "VBP"])
    assert learnt(learner) == ["NP[NUM='pl'] -> N[NUM='pl']"]


def test_more_parses_teach_more_attachments():
    model = model_of(MODEL.replace('V = ["VP"]', 'V = ["VP"]\nS = ["S"]'))
    rules = ["VP[NUM='sg'] -> V[NUM='sg'] Adv", "S -> S Adv"]
    for parses in 1, 2:
        learner = learner_of(model=model, parses=parses)
        learner.learn(["DT", "NN", "VBZ", "RB"])
        assert learnt(learner) == rules[:parses]


def test_a_score_is_the_geometric_mean_of_scores_times_shares_with_a_floor():
    supers = SuperRules(model_of(), Pairs.of(grammar_of({"S -> NP VP": 1, "VP -> V": 1})))
    (phrase,) = supers.scored(category("VP"), [("V", 1)])
    assert phrase == ("VP", pytest.approx(1 / 3))
    assert supers.scored(category("S"), [("NP", 1), phrase])[0][1] == pytest.approx(27**-0.5)
    assert supers.scored(category("S"), [("V", 1)])[0][1] == pytest.approx(1e-9)


def test_a_rule_must_score_above_the_threshold():
    pairs = Pairs.of(grammar_of({"VP -> VBZ NP": 1, "NP -> DT NNS": 1}))
    # Each pair has 1/4, so the NP scores 1/4, and the VP the root of 1/4 * 1/16.
    low, high = (
        learner_of(model=replace(model_of(), threshold=t), pairs=pairs).learn(TRANSITIVE)
        for t in (0.124, 0.126)
    )
    assert (low.outcome, high.outcome) == (Coverage.COMPLETED, Coverage.UNGRAMMATICAL)
    assert rejected(high)["VP[NUM='sg'] -> V[NUM='sg'] NP[NUM='pl']"] == "mother-daughter threshold"


@pytest.mark.parametrize(
    "features",
    [
        "[GAP=NP[]]",
        "[AGR=[NUM=sg, PER=3]]",
        "[A=?x, B=?x]",
        "/NP",
        r"[SEM=<\x.bark(x)>]",
        "[W='a b']",
    ],
)
def test_a_learnt_rule_parses_the_sentence_that_it_was_learnt_from(features):
    grammar = f"S -> 'x'\nN -> 'n'\nV{features} -> 'v'"
    head = "V/?x" if features == "/NP" else "V"
    learner = learner_of(
        grammar, model_of(f'projections."{head}" = ["S"]\nlabels.S = "S"', grammar)
    )
    assert [learner.learn("nv").outcome for _ in range(2)] == [Coverage.COMPLETED, Coverage.PARSED]


def test_a_label_tells_features_apart_without_a_hyphen_a_space_or_a_bracket():
    labeller = Labeller(Fcfg.parse("S[A=x, B=x, NUM=sg, +INV] -> 'a'", "g"))
    texts = "S[NUM=sg, +INV]", "S[-INV]", "S[A=x]", "S[B=x]", "S/NP-SBJ", "S[A='( )']"
    assert [labeller.label(category(text)) for text in texts] == [
        *("S[INV,sg]", "S[~INV]", "S[A:x]", "S[B:x]", "S/NP~SBJ", "S[A:'%28%20%29']")
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("S NP", "Expected an arrow"),
        ("S -> 'a", "Unterminated string"),
        ("S -> NP[NUM=", "Expected value"),
        ("S -> [a, b]", "list"),
        ("% begin S", "Bad directive"),
        ("S -> A[SEM=<(>]", "cannot read"),
        ("S -> NP \\", "ends in the middle"),
    ],
)
def test_a_malformed_grammar_is_refused_with_its_line(line, cause):
    with pytest.raises(GrammarError, match=f"^g:4: .*{cause}"):
        Fcfg.parse(f"# one\nS -> \\\n A\n{line}", "g")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("head_features", "head_feature", "head_feature is not a key of a model; did you mean"),
        ('["NUM"]', '["NUMBER"]', 'head_features has the feature "NUMBER"'),
        ('["VP"]', '["XP"]', 'projections.V has "XP", which is not in the grammar'),
        ('["VP"]', '["Adv"]', 'projections.V has "Adv", which .labels. gives no label'),
        ('V = ["VP"]', "", "projections must say"),
        ('["V"]', '["V["]', 'precedence.verbs first.first has "V.", not a category'),
        ('first = ["V"]', "", "precedence.verbs first needs a category"),
        ('"<e,t>"', '"<e,t"', 'types.N has "<e,t", not a type'),
        ('S = "S"', "S = 1", "labels.S must be a label"),
        ("[labels]", "[statistics]\nfloor = 2\n[labels]", "statistics.floor must be a number"),
        ("[labels]", "[labels", "this is not valid TOML: .*line 12"),
    ],
)
def test_a_malformed_model_is_refused_with_its_key(old, new, message):
    with pytest.raises(GrammarError, match=f"^m.toml: {message}"):
        model_of(MODEL.replace(old, new), GRAMMAR)
