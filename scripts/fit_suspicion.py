"""Fit the weights of `suspicion`, and say how well they carry over to a treebank left out.

    python scripts/fit_suspicion.py CORPORA

CORPORA holds icepahc, greynir and keyaki, each with old/ and corrections.json. The weights are
searched for by the cross-entropy method, to do as well as possible on the worst of six figures.
A penalty keeps them near each other, and its strength is chosen by leaving one treebank out.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from treereview.grammar.rule import Rule
from treereview.ranking.suspicion import WEIGHTS, signals
from treereview.treebank.arrays import Flags, Floats, Ints
from treereview.workspace import Options, open_workspace

AIMS = {"icepahc": (55, 130), "greynir": (42, 200), "keyaki": (35, 170)}
"""Corrected rules wanted among the first 100 and the first 500. They scale the six figures."""
PENALTIES = (0.003, 0.01, 0.03)


@dataclass(frozen=True)
class Corpus:
    name: str
    signals: Floats
    corrected: Flags

    @classmethod
    def read(cls, folder: Path) -> "Corpus":
        ranker = open_workspace(Options((str(folder / "old"),))).ranker
        gold = json.loads((folder / "corrections.json").read_text("utf-8"))
        rules = ranker.table.grammar.find([Rule(r["mother"], tuple(r["daughters"])) for r in gold])
        values = signals(ranker.dossier())
        columns = np.stack([values[name][rules] for name in WEIGHTS], axis=1).astype(np.float32)
        return cls(folder.name, columns, np.array([row["corrected"] for row in gold]))

    def found(self, weights: Floats) -> Ints:
        """How many corrected rules are among the first 1, 2, 3 ..."""
        score = -(self.signals @ weights.astype(np.float32))
        first = np.argpartition(score, 550)[:550]
        return np.cumsum(self.corrected[first[np.argsort(score[first])]])

    def shares(self, weights: Floats) -> Floats:
        """The two figures as shares of their aims, each averaged over its neighbourhood."""
        found = self.found(weights)
        return np.array([found[89:110].mean(), found[474:525].mean()]) / AIMS[self.name]


def fit(corpora: list[Corpus], penalty: float) -> Floats:
    def merit(logarithms: Floats) -> float:
        shares = np.concatenate([corpus.shares(np.exp(logarithms)) for corpus in corpora])
        return float(-np.log(np.exp(-40 * shares).sum()) / 40 - penalty * logarithms.var())

    random = np.random.default_rng(0)
    mean, spread = np.zeros(len(WEIGHTS)), np.ones(len(WEIGHTS))
    for _ in range(50):
        tried = mean + spread * random.normal(size=(100, len(WEIGHTS)))
        best = np.array(sorted(tried, key=merit)[-15:])
        mean, spread = 0.3 * mean + 0.7 * best.mean(0), 0.5 * (spread + best.std(0)) + 0.02
    return np.exp(mean - mean.max()).round(2).clip(min=0.01)


def main() -> None:
    corpora = [Corpus.read(Path(sys.argv[1]) / name) for name in AIMS]
    merits = {}
    for penalty in PENALTIES:
        left_out = [
            (c, fit([other for other in corpora if other is not c], penalty)) for c in corpora
        ]
        merits[penalty] = np.mean([corpus.shares(weights) for corpus, weights in left_out])
        print(
            f"penalty {penalty}, left out:",
            {c.name: c.found(w)[[99, 499]].tolist() for c, w in left_out},
        )
    penalty = max(merits, key=merits.__getitem__)
    weights = fit(corpora, penalty)
    print(
        f"penalty {penalty}, all three:",
        {c.name: c.found(weights)[[99, 499]].tolist() for c in corpora},
    )
    print(json.dumps(dict(zip(WEIGHTS, weights.tolist(), strict=True))))


if __name__ == "__main__":
    main()
