"""Some trees as they are written in their files, put together as one file of the same format."""

import re
from collections.abc import Sequence

from treereview.errors import TreebankError
from treereview.treebank.treebank import Treebank
from treereview.wording import listed

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_FRAMES = {
    "tiger": (f'{_XML}<corpus id="export">\n<body>\n', "</body>\n</corpus>\n"),
    "alpino": (f"{_XML}<alpino>\n", "</alpino>\n"),
}
_WITH_BLANK_LINES = ("brackets", "conllu")
_COLUMNS = re.compile(r"^# *global\.columns *=(.*)\n", re.MULTILINE)
_HEAD_BYTES = 1 << 16
_ID_NODE = re.compile(r"\(ID(?:-[A-Z]+)?\s")


def trees_text(treebank: Treebank, trees: Sequence[int]) -> str:
    files = sorted({int(treebank.tree_file[tree]) for tree in trees})
    formats = sorted({treebank.files[file].format for file in files})
    if not formats:
        return ""
    if len(formats) > 1:
        raise TreebankError(
            f"these trees are in the formats {listed(formats)}, which cannot share a file; "
            "choose one with --input-format"
        )
    opening, closing = _FRAMES.get(formats[0], ("", ""))
    texts = [treebank.tree_source(tree).rstrip("\n") + "\n" for tree in trees]
    if formats[0] == "conllu":
        opening, texts = _columns_line(treebank, files), [_COLUMNS.sub("", text) for text in texts]
    if formats[0] in ("brackets", "discbracket"):
        names = [treebank.columns.names[tree] for tree in trees]
        texts = list(map(_with_id, texts, names))
    gap = "\n" * (formats[0] in _WITH_BLANK_LINES)
    return opening + "".join(text + gap for text in texts) + closing


def _with_id(text: str, name: str) -> str:
    """An id that stood before the brackets is kept as a comment."""
    return f"# sent_id = {name}\n{text}" if name and not _ID_NODE.search(text) else text


def _columns_line(treebank: Treebank, files: list[int]) -> str:
    """CoNLL-U Plus names its columns once, at the top of the file."""
    found = [_COLUMNS.search(treebank.source(file, 0, _HEAD_BYTES)) for file in files]
    if len({tuple(line[1].split()) if line else () for line in found}) > 1:
        raise TreebankError(
            "these trees are in files with different global.columns, which cannot share a file; "
            "export from one file at a time"
        )
    return found[0][0] if found[0] else ""
