"""A treebank many times the size of a bracketed one, with words and rules of its own.

Plain copies would leave the vocabulary and the grammar as small as they were. So in every copy
but the first, some word types are respelled and some words get the tag of another.
"""

import random
import re
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import ascii_lowercase

RESPELLED = 1 / 3
"""The share of word types."""
RETAGGED = 1 / 20
"""The share of words."""

# A tag over a word. Names, comments and empty elements are left as they are.
_LEAF = re.compile(rb"\((?!ID\b|CODE\b|-NONE-)([^\s()]+) (?!0\))([^\s()*][^\s()]*)\)")


def enlarge(files: Sequence[Path], times: int, folder: Path) -> None:
    folder.mkdir()
    for number, file in enumerate(files):
        for copy, text in enumerate(_copies(file.read_bytes(), times)):
            (folder / f"{copy}-{number:04}-{file.name}").write_bytes(text)


def join(folder: Path, path: Path) -> None:
    with path.open("wb") as joined:
        for file in sorted(folder.iterdir()):
            joined.writelines([file.read_bytes(), b"\n"])


def _copies(text: bytes, times: int) -> Iterator[bytes]:
    yield text
    pieces = _LEAF.split(text)
    gaps, tags, words = pieces[0::3], pieces[1::3], pieces[2::3]
    for copy in range(1, times):
        chance = random.Random(zlib.crc32(text, copy))
        new_tags = list(tags)
        for leaf in chance.sample(range(len(tags)), int(len(tags) * RETAGGED)):
            new_tags[leaf] = chance.choice(tags)
        spelling = {word: _respelled(word, copy) for word in set(words)}
        leaves = zip(gaps[:-1], new_tags, map(spelling.__getitem__, words), strict=True)
        yield b"".join([*(b"%b(%b %b)" % leaf for leaf in leaves), gaps[-1]])


def _respelled(word: bytes, copy: int) -> bytes:
    """The same in every file of a copy. In `word-lemma`, both halves change."""
    if zlib.crc32(word, copy) >= RESPELLED * 2**32:
        return word
    letter = ascii_lowercase[copy].encode()
    return b"-".join(part and part + letter for part in word.split(b"-"))
