"""Small random grammars."""

from hypothesis import strategies as st

from treereview.grammar.rule import Rule


def rule_counts(daughters=("A", "B", "C"), longest=4):
    rules = st.builds(
        Rule,
        st.sampled_from(["X", "Y"]),
        st.lists(st.sampled_from(daughters), min_size=1, max_size=longest).map(tuple),
    )
    return st.dictionaries(rules, st.integers(1, 9), min_size=1, max_size=25)
