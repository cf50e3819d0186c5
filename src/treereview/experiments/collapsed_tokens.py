"""Where the rule tokens of a treebank end up once its trees are collapsed.

(S (NP PRP) (VP VBD (NP -NONE-)))  becomes  (S PRP VBD)

The one token that is left is made of the S, the first NP and the VP. The empty NP leaves no mark.
"""

import numpy as np

from treereview.grammar.table import NO_RULE, RuleTable
from treereview.treebank.arrays import Ints
from treereview.treebank.columns import NO_WORD
from treereview.treebank.shape import parents, survivors

NO_TOKEN = -1


def collapsed_tokens(table: RuleTable) -> Ints:
    """For each phrase, the token that it becomes part of, or NO_TOKEN.

    Tokens are numbered as the nodes with a rule follow one another in `collapsed(table)`.
    """
    columns = table.treebank.columns
    parent, is_leaf = parents(columns.depth), columns.word != NO_WORD
    is_left = survivors(parent, is_leaf, is_leaf & ~table.is_overt)
    has_mother = columns.depth > 0
    daughters = np.bincount(parent[is_left & has_mother], minlength=len(parent))
    branches = (daughters > 1) & (table.node_rule != NO_RULE)
    token = np.where(branches, np.cumsum(branches) - 1, NO_TOKEN)
    unary = np.flatnonzero((daughters == 1) & has_mother)
    while (token[unary] != token[parent[unary]]).any():
        token[unary] = token[parent[unary]]
    return token
