"""A suggested repair: in words, and as the tree before and after."""

from itertools import zip_longest

from treereview.render.alignment import rule_line
from treereview.render.diagram import draw
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, fitted, width, wrap
from treereview.render.words import marked_sentence
from treereview.repairs.edit import apply
from treereview.repairs.suggestions import Repair
from treereview.treebank.arrays import Flags
from treereview.treebank.sentence import Node, Sentence
from treereview.wording import times


def outcome_line(repair: Repair, glyphs: Glyphs) -> Line:
    """The rules that result, with how well each is attested."""
    line = [Span("Gives ", Role.FAINT)]
    for rule, count in repair.rules:
        attested = f"seen {times(count)}" if count else "never seen"
        line += [*rule_line(rule, glyphs), Span(f" ({attested})", Role.FAINT), Span("; ")]
    return line[:-1]


def before_and_after(
    repair: Repair,
    sentence: Sentence,
    mother: Node,
    size: tuple[int, int],
    glyphs: Glyphs,
    unfold: int = 0,
    is_overt: Flags | None = None,
) -> tuple[list[Line], Drawing]:
    """Some lines to go above, and the two trees side by side."""
    columns, rows = size
    above = [
        *marked_sentence(sentence, mother, columns, 1 + (rows > 16), glyphs, is_overt),
        *wrap(outcome_line(repair, glyphs), columns, 6)[:3],
    ]
    half = (columns - 3) // 2
    sides: list[list[Line]] = []
    for caption, tree in (
        ("Before", (sentence, mother)),
        ("After", apply(repair.edit, sentence, mother)),
    ):
        lines = draw(*tree, half, rows - len(above) - 2, unfold, glyphs).lines
        wide = max(map(width, lines))
        margin = Span(" " * ((half - wide) // 2))
        lines = [[Span(caption, Role.HEADING)], *([margin, *line] for line in lines)]
        sides.append([fitted(line, max(half, wide)) for line in lines])
    blank, divider = [Span(" " * width(sides[0][0]))], Span(f" {glyphs.divider} ", Role.FAINT)
    lines = [[*left, divider, *right] for left, right in zip_longest(*sides, fillvalue=blank)]
    return above, Drawing(lines, (0, 0), True)
