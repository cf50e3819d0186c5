"""The names of the formats, for the command line, which must not wait for their readers."""

FORMAT_NAMES = ("conllu", "export", "tiger", "alpino", "discbracket", "brackets")
DEPENDENCY_FORMATS = frozenset({"conllu"})
