"""Bytes to text, the same for treebanks, schemes and annotation files."""

import codecs
from dataclasses import dataclass

from treereview.errors import TreebankError


def decode_saved(data: bytes) -> str:
    """Decode a settings or annotation file however an editor saved it.

    Raises UnicodeDecodeError if it is not in a Unicode encoding.
    """
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@dataclass(frozen=True)
class Text:
    utf8: bytes
    """With plain line ends and no byte-order mark."""
    encoding: str


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Decode a treebank file."""
    try:
        text = decode_saved(data) if encoding is None else data.decode(encoding)
    except LookupError:
        raise TreebankError(f'"{encoding}" is not a known encoding') from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise TreebankError(f"line {line} is not {error.encoding}; name its --encoding") from None
    return Text(text.encode(), encoding or "utf-8")
