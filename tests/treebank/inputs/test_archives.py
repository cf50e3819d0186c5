import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.building import counts, ranker_of, run, write
from tests.treebank.inputs.packing import tarred, zipped
from treereview.errors import TreebankError
from treereview.treebank import limits
from treereview.treebank.inputs import pipes
from treereview.workspace import Options, VerdictUse, open_workspace

NOUN, VERB = b"(NP (DT a) (NN cat))\n", b"(VP (VB go))\n"
BOTH = {"NP -> DT NN": 1, "VP -> VB": 1}
BANK = {"./wsj/2.mrg": gzip.compress(VERB), "wsj/1.mrg": NOUN, "README": b"(X (Y z))"}
needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression_is_known_by_content(compress):
    table = ranker_of(write("a.mrg", compress(NOUN) + compress(VERB))).table
    assert counts(table) == BOTH
    assert table.treebank.tree_source(1) == "(VP (VB go))"


@pytest.mark.parametrize(
    "content", [NOUN + VERB, b"(NP" + b" " * 300 + b"(DT a) (NN cat))\n" + VERB]
)
def test_plain_text_is_plain_whatever_its_name_or_its_spaces(content):
    treebank = ranker_of(write("a.tar.gz", content)).table.treebank
    assert (len(treebank), treebank.editable_path(0)) == (2, Path("a.tar.gz").absolute())


@pytest.mark.parametrize("named", ["data", "data/bank"])
@pytest.mark.parametrize("packed", [zipped(BANK), tarred(BANK), tarred(BANK, "xz")], ids=range(3))
def test_members_are_named_shown_and_not_editable(packed, named):
    write("data/bank", packed)
    for _ in ("parsed", "from the cache"):
        treebank = ranker_of(named, cache=True).table.treebank
        assert [file.name for file in treebank.files] == ["bank/wsj/1.mrg", "bank/wsj/2.mrg"]
        assert treebank.passed_over == (("bank/README", "a README"),)
        assert treebank.address(1) == "data/bank/wsj/2.mrg"
        assert treebank.tree_source(1) == "(VP (VB go))"
        with pytest.raises(TreebankError, match="unpack bank to edit"):
            treebank.editable_path(0)


def test_part_of_an_archive_can_be_named():
    write("b.zip", zipped({"a/1.mrg": NOUN, "ab/1.mrg": VERB, "in.tgz": tarred(BANK, "gz")}))
    assert counts(ranker_of("b.zip/a").table) == {"NP -> DT NN": 1}
    inner = ranker_of("b.zip/in.tgz/wsj/2.mrg").table.treebank
    assert (len(inner), inner.tree_source(0)) == (1, "(VP (VB go))")
    with pytest.raises(TreebankError, match="there is no c in it"):
        ranker_of("b.zip/c")


@pytest.mark.parametrize(
    "packed",
    [
        gzip.compress(NOUN * 9)[:-9],
        bz2.compress(NOUN * 9)[:-9],
        lzma.compress(NOUN * 9)[:-9],
        zipped(BANK)[:-30],
        tarred(BANK)[:520],
        tarred({"a": NOUN, "b": VERB}, "")[:1024],
        tarred({"a": NOUN, "b": VERB}, "")[:1100],
    ],
    ids=range(7),
)
def test_a_cut_off_download_is_never_half_read(packed, capsys):
    write("bank/cut", packed)
    write("bank/whole", VERB)
    alone = run(capsys, "rank", "bank/cut", "bank/whole")
    assert (alone.status, alone.err.count("\n"), "cut off" in alone.err) == (2, 1, True)
    for _ in ("parsed", "from the cache"):
        among = run(capsys, "rank", "bank", "--format", "json", "--strict")
        assert (among.status, among.json["trees"]) == (1, 1)
        assert "passed over cut: cannot be read" in among.err


def test_an_encrypted_archive_says_so():
    packed = bytearray(zipped({"a.mrg": NOUN}))
    packed[packed.index(b"PK\x01\x02") + 8] |= 1
    with pytest.raises(TreebankError, match=r"a\.mrg.*encrypted"):
        ranker_of(write("b.zip", bytes(packed)))


def test_the_limit_is_on_all_members_together(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * len(NOUN))
    assert len(ranker_of(write("b.zip", zipped(dict.fromkeys("ab", NOUN)))).table.treebank) == 2
    for packed in zipped(dict.fromkeys("abc", NOUN)), gzip.compress(NOUN * 3):
        with pytest.raises(TreebankError, match="more than the limit"):
            ranker_of(write("b.zip", packed))


def test_a_small_file_may_not_unpack_to_a_huge_one():
    with pytest.raises(TreebankError, match="200 times its own size"):
        ranker_of(write("a.gz", gzip.compress(bytes(10**7)) * 30))


def test_endless_layers_are_refused():
    packed = NOUN
    for _ in range(7):
        packed = gzip.compress(packed)
    with pytest.raises(TreebankError, match="more than 6 layers"):
        ranker_of(write("a.gz", packed))


def test_standard_input_is_read_once_and_can_be_shown(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(VERB + b"(S (N"))))
    treebank = ranker_of("-", cache=True).table.treebank
    assert [(p.file, p.line) for p in treebank.problems] == [("standard input", 2)]
    assert treebank.tree_source(0) == "(VP (VB go))"
    with pytest.raises(TreebankError, match="came from standard input"):
        treebank.editable_path(0)


def test_the_reviewer_refuses_standard_input(capsys):
    assert "cannot read trees there" in run(capsys, "-").err
    with pytest.raises(TreebankError, match="cannot read trees there"):
        open_workspace(Options((write("a.mrg", NOUN),), reference=("-",)), VerdictUse.TO_JUDGE)


@needs_pipes
def test_a_named_pipe_is_read_and_one_without_a_writer_does_not_hang(monkeypatch):
    os.mkfifo("pipe")
    writer = threading.Thread(target=write, args=("pipe", NOUN + VERB), daemon=True)
    writer.start()
    table = ranker_of("pipe", cache=True).table
    writer.join()
    assert (counts(table), table.treebank.inputs.touched(1)) == (BOTH, None)
    monkeypatch.setattr(pipes, "WRITER_SECONDS", 0.01)
    with pytest.raises(TreebankError, match="nothing was written"):
        ranker_of("pipe")


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_corpus_is_found_in_nltk_data(is_zipped, monkeypatch):
    monkeypatch.setenv("NLTK_DATA", os.pathsep.join(["nowhere", "data"]))
    files = {"mine/a/1.mrg": NOUN, "mine/b/1.mrg": VERB}
    for name, content in ({"mine.zip": zipped(files)} if is_zipped else files).items():
        write(f"data/corpora/{name}", content)
    assert counts(ranker_of("nltk:mine").table) == BOTH
    assert counts(ranker_of("nltk:mine/b").table) == {"VP -> VB": 1}
    with pytest.raises(TreebankError, match="no such corpus in your NLTK data"):
        ranker_of("nltk:yours")


def test_plain_utf_8_from_nltk_data_needs_neither_nltk_nor_a_guess(monkeypatch):
    monkeypatch.setenv("NLTK_DATA", "data")
    write("data/corpora/mine/a.mrg", "(NP (NN þú))")
    script = "import sys, treereview; treereview.load('nltk:mine'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"numpy", "nltk", "charset_normalizer"}.intersection(modules) == {"numpy"}
