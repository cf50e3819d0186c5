import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from treereview.treebank.arrays import group, joined, totals

numbers = st.lists(st.integers(0, 300), max_size=400)


@given(numbers)
def test_rows_get_the_same_number_exactly_if_they_have_the_same_key(values):
    column = np.array(values, int)
    number, examples = group(joined(column))
    assert len(examples) == len(set(values))
    assert column[examples][number].tolist() == values


@given(numbers, numbers)
def test_totals_count_each_wanted_key(values, wanted):
    found = totals(
        joined(np.array(values, int)), np.ones(len(values)), joined(np.array(wanted, int))
    )
    assert found.tolist() == [values.count(value) for value in wanted]
