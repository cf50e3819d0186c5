"""The brackets of a text, with the labels and words between them."""

import re
import unicodedata

import numpy as np

from treereview.treebank import limits
from treereview.treebank.arrays import Ints, bounds, group, ranges, scramble
from treereview.treebank.formats.brackets.masks import reveal

_FIRST_BYTES = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)
_GAP = re.compile(r"[\x01-\x20]{2,}|[\x01-\x1f]")


class Tokens:
    """An atom is a run of anything but brackets and spaces: a label, or (part of) a word."""

    def __init__(self, text: bytearray) -> None:
        # The padding lets eight bytes be read at any offset.
        self.byte = np.frombuffer(b"".join([text, b" " * 8]), np.uint8)
        is_bracket = (self.byte & 0xFE) == ord("(")
        in_atom = ((self.byte > ord(" ")) | (self.byte == 0x1B)) ^ is_bracket
        edges = np.flatnonzero(in_atom[1:] != in_atom[:-1]) + 1
        # One empty atom at the end, for nodes that have no label or no word.
        self.atom_start = np.append(edges[::2], len(text))
        self.atom_end = np.append(edges[1::2], len(text))

        is_token = is_bracket.copy()
        is_token[edges[::2]] = True
        token = self.byte[np.flatnonzero(is_token)]
        place = np.flatnonzero((token & 0xFE) == ord("("))
        # One row for each bracket.
        self.opens = token[place] == ord("(")
        self.depth = np.cumsum(2 * self.opens.view(np.int8) - 1, dtype=np.int32)
        self.first_atom = place - np.arange(len(place))
        self.atoms = np.diff(place, append=len(token)) - 1

    def extent(self, first: Ints, atoms: Ints) -> tuple[Ints, Ints]:
        """The offset and the length in bytes of runs of atoms."""
        start = self.atom_start.take(first, mode="clip")
        return start, np.where(
            atoms > 0, self.atom_end.take(first + atoms - 1, mode="clip") - start, 0
        )

    def texts(self, start: Ints, length: Ints) -> list[str]:
        length = np.minimum(length, limits.TOKEN_BYTES)
        gathered = self.byte[ranges(start, length + 1)]
        gathered[bounds(length + 1)[1:] - 1] = 0
        text = reveal(gathered.tobytes()).decode("utf-8", "replace")
        if "  " in text or "\n" in text or "\t" in text:
            text = _GAP.sub(lambda gap: gap[0] if "\x1b" in gap[0] else " ", text)
        return unicodedata.normalize("NFC", text).split("\0")[:-1]

    def vocabulary(self, start: Ints, length: Ints) -> tuple[list[str], Ints]:
        """The distinct texts among some extents, and each extent's index among them."""
        eight = np.ndarray(len(self.byte) - 7, "<u8", self.byte, strides=(1,))
        keys = scramble(eight[start] & _FIRST_BYTES[np.minimum(length, 8)])
        longer, done = np.flatnonzero(length > 8), 8
        while len(longer) and done < limits.TOKEN_BYTES:
            left = length[longer] - done
            more = eight[start[longer] + done] & _FIRST_BYTES[np.minimum(left, 8)]
            keys[longer] = scramble(keys[longer] + more)
            longer, done = longer[left > 8], done + 8
        number, examples = group(keys)
        return self.texts(start[examples], length[examples]), number
