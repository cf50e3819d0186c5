"""How big the parts of a treebank may be. Each is far above anything in real use."""

DEPTH = 500
DAUGHTERS = 1000
TOKEN_BYTES = 10_000
WORDS = 30_000
"""In a sentence whose branches may cross. A leaf's shift has 16 bits."""

TOO_DEEP = f"this tree is nested more than {DEPTH} levels deep, which is the limit"
TOO_WIDE = f"a node of this tree has more than {DAUGHTERS:,} daughters, which is the limit"
TOO_MANY_WORDS = f"this sentence has more than {WORDS:,} words, which is the limit"
TOO_LONG = f"a word or label of this tree is longer than {TOKEN_BYTES:,} bytes, which is the limit"

UNPACKED_BYTES = 2_000_000_000
"""Of one compressed file, archive or pipe."""
UNPACKED_RATIO = 200
UNPACKED_AT_ANY_RATIO = 100_000_000
PACKING_DEPTH = 6
"""Layers of compression and archiving; .tar.gz is two."""

TOO_BIG = (
    f"it unpacks to more than the limit, which is {UNPACKED_RATIO} times its own size, at least "
    f"{UNPACKED_AT_ANY_RATIO // 10**6} MB and at most {UNPACKED_BYTES // 10**9} GB; "
    "unpack it yourself and name the files"
)
TOO_PACKED = f"it is packed more than {PACKING_DEPTH} layers deep, which is the limit"
