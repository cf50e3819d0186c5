"""Sentences that mention labels."""

import re

from treereview.render.lines import Line, Role, Span, merged, safe

# A label may itself be made of backticks, as the Penn tag for an opening quote is.
_LABEL = re.compile(r"(?<![^\s(])`(\S+)`(?![^\s,;:.)])")


def with_labels(sentence: str) -> Line:
    """Set off what stands between backticks.

    >>> [span.text for span in with_labels("`NP` here; ```` there")]
    ['NP', ' here; ', '``', ' there']
    """
    pieces = _LABEL.split(sentence)
    return merged(
        Span(safe(text), Role.HEADING if n % 2 else Role.PLAIN) for n, text in enumerate(pieces)
    )
