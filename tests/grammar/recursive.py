"""Small random grammars whose mothers are also daughters, and a slow way to parse with them."""

from hypothesis import strategies as st

from treereview.grammar.rule import Rule

MOTHERS, TAGS = ("X", "Y", "Z"), ("a", "b")


def recursive_counts(shortest=1):
    daughters = st.lists(st.sampled_from(MOTHERS + TAGS), min_size=shortest, max_size=4)
    rules = st.builds(Rule, st.sampled_from(MOTHERS), daughters.map(tuple))
    return st.dictionaries(rules, st.integers(1, 30), min_size=6, max_size=25)


@st.composite
def derived(draw, rules, longest=7):
    """A mother, and a row of categories that she derives."""
    first = draw(st.sampled_from(sorted(rules)))
    row = list(first.daughters)
    for rule in draw(st.lists(st.sampled_from(sorted(rules)), max_size=8)):
        if rule.mother in row and len(row) + len(rule.daughters) - 1 <= longest:
            place = row.index(rule.mother)
            row[place : place + 1] = rule.daughters
    return first.mother, row


def derives(rules, mother, row):
    """By rewriting in every way that does not overshoot."""
    seen, waiting = set(), [(mother,)]
    while waiting:
        form = waiting.pop()
        if form not in seen and len(form) <= len(row):
            seen.add(form)
            waiting += [
                (*form[:place], *rule.daughters, *form[place + 1 :])
                for place, category in enumerate(form)
                for rule in rules
                if rule.mother == category
            ]
    return tuple(row) in seen
