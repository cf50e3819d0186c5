"""How big the parts of a treebank may be. Each is far above anything in real use."""

DEPTH = 500
DAUGHTERS = 1000
TOKEN_BYTES = 10_000

TOO_DEEP = f"this tree is nested more than {DEPTH} levels deep, which is the limit"
TOO_WIDE = f"a node of this tree has more than {DAUGHTERS:,} daughters, which is the limit"
TOO_LONG = f"a word or label of this tree is longer than {TOKEN_BYTES:,} bytes, which is the limit"
