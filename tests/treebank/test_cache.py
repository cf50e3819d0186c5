import os
from pathlib import Path

import numpy as np
import pytest

from tests.building import counts, ranker_of, write
from treereview.errors import TreebankError
from treereview.treebank.cache import Cache
from treereview.treebank.reader import Reader


def cached(path="bank"):
    ranker = ranker_of(path, cache=True)
    return counts(ranker.table), ranker.rank("reliability").score.tolist()


@pytest.fixture
def bank():
    write("bank/a.mrg", "(NP (DT a) (NN b))\n(NP (NN c)\n")
    write("bank/b.mrg", "(VP (VB d))\n")
    return cached()


def test_a_second_reading_parses_nothing_and_gives_the_same(bank, monkeypatch):
    monkeypatch.delattr(Reader, "_parse")
    assert cached() == bank
    assert [problem.line for problem in ranker_of("bank", cache=True).table.treebank.problems] == [
        2
    ]


def test_an_edit_that_keeps_size_and_time_is_noticed(bank):
    before = Path("bank/b.mrg").stat()
    write("bank/b.mrg", "(VP (RB d))\n")
    os.utime("bank/b.mrg", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cached()[0] == {"NP -> DT NN": 1, "VP -> RB": 1}


def test_deleted_added_and_renamed_files_are_noticed(bank):
    Path("bank/b.mrg").rename("bank/c.mrg")
    assert ranker_of("bank", cache=True).table.treebank.files[1].name == "c.mrg"
    Path("bank/c.mrg").unlink()
    assert cached()[0] == {"NP -> DT NN": 1}
    write("bank/d.mrg", "(PP (IN e))")
    assert cached()[0] == {"NP -> DT NN": 1, "PP -> IN": 1}


def test_the_source_of_a_file_that_has_changed_since_is_refused(bank):
    treebank = ranker_of("bank").table.treebank
    assert treebank.tree_source(1) == "(VP (VB d))"
    write("bank/b.mrg", "(VP (RB d))\n")
    with pytest.raises(TreebankError, match="has changed"):
        treebank.tree_source(1)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
    ],
)
def test_a_broken_cache_only_costs_time(bank, spoil):
    entries = list(Cache().folder.iterdir())
    for entry in entries:
        entry.write_bytes(spoil(entry.read_bytes()))
    assert len(entries) >= 3
    assert cached() == bank


def test_a_cache_that_cannot_be_written_only_costs_time(bank, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path(write("a-file", "")).absolute()))
    assert cached() == bank


def test_no_cache_writes_nothing():
    ranker_of(write("a.mrg", "(NP (NN b))"), cache=False).rank("bigram")
    assert not Cache().folder.exists()


def test_the_least_recently_used_entries_go_at_the_cap(monkeypatch):
    monkeypatch.setenv("TREEREVIEW_CACHE_MB", "1")
    cache = Cache()
    for age, key in enumerate("abc"):
        cache.store(key, {"zeros": np.zeros(300_000, np.uint8)})
        os.utime(cache._path(key), (age, age))
    cache.load("a")
    cache.store("d", {"zeros": np.zeros(300_000, np.uint8)})
    cache.store("huge", {"zeros": np.zeros(2_000_000, np.uint8)})
    assert [key for key in ("a", "b", "c", "d", "huge") if cache.load(key)] == ["a", "c", "d"]


def test_objects_cannot_be_stored_so_nothing_is_ever_unpickled():
    with pytest.raises(TypeError):
        Cache().store("key", {"objects": np.array([object()])})


@pytest.mark.parametrize(
    "edit",
    [
        "(NP (D the-the) (NEW cats-cat))\n(NP (N cut-cut)\n(NP (N café-café))\n",
        "(NP (N cut-cut)\n",
        "",
        "(NP (N caf\xe9-caf\xe9))".encode("latin-1"),
        "1\tx\tx\tX\t_\t_\t0\troot\t_\t_\n2\ty\ty\tX\t_\t_\t1\tdep\t_\t_\n",
        "(NP (D a-a) (N0 dogs0-dog))\n(NP (N lost0-lost)\n",
    ],
    ids=["trees", "only damage", "emptied", "code page", "another format", "a twin"],
)
def test_reading_just_the_edited_file_gives_what_a_fresh_reading_gives(edit):
    for n in range(12):
        write(f"bank/{n:02}.psd", f"(NP (D a-a) (N{n} dogs{n}-dog))\n(NP (N lost{n}-lost)\n")
    cached()
    write("bank/05.psd", edit)

    def described(cache):
        table = ranker_of("bank", cache=cache).table
        bank = table.treebank
        trees = [(s.file, s.line, s.to_nltk()) for s in map(bank.sentence, range(len(bank)))]
        facts = bank.files, bank.damage, bank.notes, bank.passed_over, bank.fingerprint
        return trees, facts, table.grammar.categories, counts(table)

    assert described(cache=True) == described(cache=False)


def test_after_an_edit_the_other_files_are_not_parsed_again(monkeypatch):
    for n in range(8):
        write(f"bank/{n}.mrg", f"(NP (NN w{n}))")
    cached()
    write("bank/3.mrg", "(VP (VB w))")
    monkeypatch.delattr(Reader, "_parse")
    assert cached()[0] == {"NP -> NN": 7, "VP -> VB": 1}


@pytest.mark.parametrize("odd", ["", "þú", "\udcff", "a\0b"])
def test_long_lists_of_texts_come_back_as_they_were(odd):
    entry = {"words": [odd, *map(str, range(2000)), odd]}
    Cache().store("key", entry)
    assert Cache().load("key") == entry
