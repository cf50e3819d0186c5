"""Sentences that mention labels."""

import re

from treereview.render.lines import Line, Role, Span, merged, safe

# A label may itself be made of backticks, as the Penn tag for an opening quote is.
_LABEL = re.compile(r"(?<![^\s(])`(\S+)`(?![^\s,;:.)])")


def with_labels(sentence: str) -> Line:
    """Set off what stands between backticks. A label that would pass for punctuation gets <>.

    >>> [span.text for span in with_labels("`NP` here; ```` there")]
    ['NP', ' here; ', '<``>', ' there']
    """
    pieces = _LABEL.split(sentence)
    return merged(_label(text) if n % 2 else Span(safe(text)) for n, text in enumerate(pieces))


def _label(text: str) -> Span:
    return Span(safe(text if any(map(str.isalnum, text)) else f"<{text}>"), Role.HEADING)
