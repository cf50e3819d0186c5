"""Bytes to text, the same for treebanks, schemes and annotation files."""

import codecs


def decode_saved(data: bytes) -> str:
    """Decode a settings or annotation file however an editor saved it.

    Raises UnicodeDecodeError if it is not in a Unicode encoding.
    """
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig")
    return text.replace("\r\n", "\n").replace("\r", "\n")
