"""The words that stand for brackets in a bracketed file."""

_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}


def unescaped(word: str) -> str:
    """A word as it stood in the text. This is for reading: rules and files keep the escape.

    >>> unescaped("-LRB-"), unescaped("LRB")
    ('(', 'LRB')
    """
    return _BRACKETS.get(word, word)
