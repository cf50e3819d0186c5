"""A grammar and a model that are small enough to learn with by hand."""

from treereview.research.induction.fcfg import Fcfg
from treereview.research.induction.inducer import Bounds, Inducer
from treereview.research.induction.model import parse_model
from treereview.research.induction.super_rules import SuperRules

GRAMMAR = """\
% start S
S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> Det N[NUM=?n]
VP[NUM=?n] -> V[NUM=?n]
N[NUM=sg] -> 'NN'
N[NUM=pl] -> 'NNS'
V[NUM=sg] -> 'VBZ'
V[NUM=pl] -> 'VBP'
Det -> 'DT'
Adv -> 'RB'
"""
MODEL = """\
head_features = ["NUM"]
[projections]
V = ["VP"]
[precedence."verbs first"]
first = ["V"]
second = ["NP", "Adv"]
[types]
V = ["<<<e,t>,t>,<<<e,t>,t>,t>>", "<<<e,t>,t>,t>"]
NP = "<<e,t>,t>"
N = "<e,t>"
Adv = "<<<<e,t>,t>,t>,<<<e,t>,t>,t>>"
[labels]
S = "S"
NP = "NP"
VP = "VP"
"""


def model_of(text=MODEL, grammar=GRAMMAR):
    return parse_model(text, "m.toml", Fcfg.parse(grammar, "g.fcfg"))


def learner_of(grammar=GRAMMAR, model=None, pairs=None, unary=False, **bounds):
    supers = model and SuperRules(model, pairs, unary)
    return Inducer(Fcfg.parse(grammar, "g.fcfg"), supers, Bounds(**bounds))
