"""Bring a treebank from the cache up to date, by reading just the files that were edited."""

from dataclasses import replace

import numpy as np

from treereview.treebank.arrays import Ints
from treereview.treebank.assembling import composed
from treereview.treebank.columns import Columns
from treereview.treebank.lemmas import cut_lemmas
from treereview.treebank.parsing import Parsed, Parsing
from treereview.treebank.treebank import Treebank

_MOST_EDITED = 0.25
"""The share of the trees. What was decided for the whole treebank must still hold."""


def updated(old: Treebank, parsing: Parsing, fingerprint: str) -> Treebank | None:
    """`parsing` is ready to read the edited files. Returns None unless the case is plain."""
    numbers = [old.file_number.get(parsing.inputs.name(path)) for path in parsing.inputs.files]
    edited = [number for number in numbers if number is not None]
    is_uniform = len({file.format for file in old.files}) == 1 and not old.notes
    most = _MOST_EDITED * len(old)
    if not is_uniform or None in numbers or np.isin(old.tree_file, edited).sum() > most:
        return None
    parsing.run()
    fresh = {old.file_number.get(parsed.file.name, -1): parsed for parsed in parsing.parsed}
    files = [fresh[n].file if n in fresh else file for n, file in enumerate(old.files)]
    if (
        parsing.notes
        or fresh.keys() != set(edited)
        or sum(parsed.trees for parsed in fresh.values()) > most
        or any(file.guessed or file.packed or file.format != old.files[0].format for file in files)
        or len({file.digest for file in files}) < len(files)
    ):
        return None
    columns, tree_file = _spliced(old, fresh)
    damage = [(number, skipped) for number, skipped in old.damage if number not in fresh]
    damage += [(number, skipped) for number, parsed in fresh.items() for skipped in parsed.damage]
    return replace(
        old,
        files=tuple(files),
        columns=columns,
        tree_file=tree_file,
        damage=tuple(sorted(damage, key=lambda skipped: skipped[0])),
        fingerprint=fingerprint,
    )


def _spliced(old: Treebank, fresh: dict[int, Parsed]) -> tuple[Columns, Ints]:
    """Put the fresh trees after the old ones, and then take the runs of each file in turn."""
    parts = [part for parsed in fresh.values() for part in parsed.parts]
    both = Columns.concatenate(
        [old.columns, cut_lemmas(composed(Columns.concatenate(parts)), old.lemmas)]
    )
    edges = np.searchsorted(old.tree_file, np.arange(len(old.files) + 1)).tolist()
    runs, end = list(map(range, edges, edges[1:])), len(old)
    for number, parsed in fresh.items():
        runs[number], end = range(end, end + parsed.trees), end + parsed.trees
    return both.of_trees(runs), np.repeat(np.arange(len(runs)), list(map(len, runs)))
