"""What `learned` knows of each rule."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from treereview.ranking.evidence.dossier import Dossier
from treereview.ranking.scores import bigrams
from treereview.treebank.arrays import joined


def features(dossier: Dossier) -> Any:
    grammar = dossier.table.grammar
    daughter = grammar.category_key[grammar.daughter]
    rule, _, pair = bigrams(grammar)
    rows = np.concatenate([grammar.owner, rule])
    _, column = np.unique(np.concatenate([joined(daughter), pair]), return_inverse=True)
    return csr_array((np.full(len(rows), 0.3), (rows, column)))
