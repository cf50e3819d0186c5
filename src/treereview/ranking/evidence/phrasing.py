"""The turns of phrase that the kinds of evidence share."""

from treereview.wording import counted, times


def seldom(subject: str, predicate: str, part: int, whole: int) -> str:
    """
    >>> seldom("NP", "has VBZ", 1, 310), seldom("NP", "has VBZ", 0, 310)
    ('NP rarely has VBZ (1 case in 310)', 'NP never has VBZ in 310 cases')
    """
    if not part:
        return f"{subject} never {predicate} in {counted(whole, 'case')}"
    return f"{subject} rarely {predicate} ({counted(part, 'case')} in {whole:,})"


def rarely(what: str, count: int) -> str:
    """
    >>> rarely("VBZ", 2), rarely("VBZ", 0)
    ('rarely VBZ (twice)', 'never VBZ')
    """
    return f"rarely {what} ({times(count)})" if count else f"never {what}"
