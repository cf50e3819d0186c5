from tests.annotations.judgements import ENTRY, FILE, file_text, judged, key, opened, saved
from treereview.annotations.history import History, Revision


def test_undo_and_redo_walk_through_the_changes():
    store = opened()
    history = History(store)
    states = [None, judged(time="2025-01-01"), judged("correct", time="2025-01-02"), None]
    for state in states[1:]:
        history.record(key(), state)
    for step in 2, 1, 0:
        assert history.undo() == (Revision(states[step], states[step + 1]),)
        assert store.get(key()) == states[step]
    assert (history.undo(), store.unsaved) == ((), 0)
    for state in states[1:]:
        assert history.redo()[0].judgement.key == key()
        assert store.get(key()) == state
    assert history.redo() == ()


def test_a_new_change_drops_the_redo_list():
    history = History(opened())
    history.record(key(), judged())
    history.undo()
    history.record(key("A"), judged(daughter="A"))
    assert history.redo() == ()


def test_a_change_of_nothing_is_not_remembered():
    history = History(opened())
    history.record(key(), judged(None, time="2025-01-01"))
    assert history.undo() == ()


def test_undoing_a_verdict_keeps_the_note_that_another_program_added():
    store = opened()
    history = History(store)
    history.record(key(), judged(count=1))
    store.save()
    saved(judged(note="n", count=1))
    store.refresh()
    history.undo()
    assert store.get(key()) == judged(None, note="n")
    history.redo()
    assert store.get(key()) == judged(note="n", count=1)


def test_undoing_over_another_programs_verdict_keeps_it_as_replaced():
    store = opened()
    history = History(store)
    history.record(key(), judged())
    store.save()
    saved(judged("correct"))
    store.refresh()
    history.undo()
    assert store.get(key()) == judged(None, replaced=({"verdict": "correct"},))


def test_clearing_keeps_an_entry_for_its_unknown_keys():
    FILE.write_text(file_text(ENTRY | {"x": 1}))
    store = opened()
    history = History(store)
    history.record(key(), None)
    assert store.get(key()) == judged(None, extra={"x": 1})
    history.undo()
    assert store.get(key()) == judged(extra={"x": 1})
