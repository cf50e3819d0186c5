import numpy as np
import pytest

from treereview.review.queue import Queue


def flags(*rules):
    return np.isin(np.arange(4), rules)


@pytest.fixture
def queue():
    return Queue(np.array([2, 0, 3, 1]))


def test_moving_stops_at_both_ends(queue):
    queue.move(10)
    assert queue.current == 1
    queue.move(-10)
    assert queue.current == 2


def test_sorting_stays_on_the_current_rule(queue):
    queue.arrange(order=np.array([0, 1, 2, 3]))
    assert (queue.cursor, queue.current) == (2, 2)


def test_a_filter_keeps_the_order_and_outlasts_sorting(queue):
    queue.arrange(shown=flags(1, 3))
    assert (queue.items.tolist(), queue.current) == ([3, 1], 3)
    queue.arrange(order=np.array([0, 1, 2, 3]))
    assert queue.items.tolist() == [1, 3]


def test_going_to_a_hidden_rule_shows_it_in_its_place(queue):
    queue.arrange(shown=flags(2, 1))
    queue.go_to(3)
    assert (queue.items.tolist(), queue.cursor) == ([2, 3, 1], 1)


def test_the_search_for_an_open_rule_wraps_around(queue):
    assert queue.go_to_open(flags(2, 3, 1), start=2)
    assert queue.current == 0


def test_the_cursor_stays_when_all_is_done(queue):
    queue.move(1)
    assert not queue.go_to_open(flags(0, 1, 2, 3), start=2)
    assert queue.cursor == 1


def test_a_visit_lasts_until_the_rule_changes(queue):
    visit = queue.visit
    queue.move(-1)
    queue.arrange(order=np.array([0, 1, 2, 3]))
    assert queue.visit is visit
    queue.move(1)
    queue.move(-1)
    assert queue.visit is not visit
