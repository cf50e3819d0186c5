"""A dependency tree that is centred on one rule and fitted to a pane."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import chain

from treereview.render.boxes import WORD_CELLS
from treereview.render.dependency.layout import Layout, Setting
from treereview.render.dependency.listing import list_rule
from treereview.render.dependency.nearness import steps_outwards
from treereview.render.dependency.painting import paint, rows_needed
from treereview.render.dependency.words import Words
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing
from treereview.render.unfolding import UNFOLD_STEPS, unfolded
from treereview.treebank.sentence import Node, Sentence

UNCUT = 1 << 30
ROOMY_CELLS = 20
"""What the words on either side of a folded dependent keep before more arcs are shown."""
BRIEF_CELLS = 8
"""What they keep before the governor is shown, and what other folded words keep."""
LOOSE = Setting(gap=2, margin=1, word=WORD_CELLS)
TIGHT = Setting(gap=1, margin=0, word=WORD_CELLS)
SETTINGS = (LOOSE, TIGHT._replace(margin=1), TIGHT, TIGHT._replace(word=12))


def draw_dependencies(
    sentence: Sentence, node: Node, width: int, height: int, unfold: int, glyphs: Glyphs
) -> Drawing:
    """Draw the arcs from a word to its dependents, with as many others as fit."""
    words = Words(sentence, node, glyphs.ellipsis)
    steps = steps_outwards(words.head)

    @cache
    def layout(count: int) -> Layout:
        return Layout(words, list(chain.from_iterable(steps[:count])))

    def fits(count: int, setting: Setting) -> bool:
        return rows_needed(layout(count)) <= height and layout(count).measure(setting) <= width

    if unfold >= 0 and words.cells(0, len(words.all)) <= width:
        for whole in (setting._replace(word=UNCUT) for setting in SETTINGS[:2]):
            if fits(len(steps), whole):
                return paint(layout(len(steps)), whole, (width, height), glyphs)

    setting = next((each for each in SETTINGS if fits(1, each)), None)
    count = 1
    if setting and unfold >= 0 and len(steps) > 1:
        brief = setting._replace(rule=BRIEF_CELLS)
        roomy = setting._replace(rule=ROOMY_CELLS, context=BRIEF_CELLS)
        most = min(len(steps), width // 2)
        count = _greatest(1, most, lambda n: fits(n, roomy if n > 2 else brief))

    if unfold > 0:
        count = _unfold(list(map(len, steps)), count, unfold)
        loose = LOOSE._replace(word=UNCUT, rule=ROOMY_CELLS, context=ROOMY_CELLS)
        return paint(layout(count), loose, (width, height), glyphs)
    if not setting:
        return list_rule(words, width, height, glyphs)
    return paint(layout(count), _widened(layout(count), setting, width), (width, height), glyphs)


def _greatest(least: int, most: int, holds: Callable[[int], bool]) -> int:
    """The greatest number for which something holds, given that it does for the least."""
    return least + bisect_left(range(least + 1, most + 1), True, key=lambda n: not holds(n))


def _unfold(sizes: list[int], count: int, unfold: int) -> int:
    """How many groups of words, of these sizes, are in view after unfolding."""
    for step in range(min(unfold, UNFOLD_STEPS)):
        wanted = unfolded(step, sum(sizes[count:]))
        while wanted > 0 and count < len(sizes):
            wanted -= sizes[count]
            count += 1
    return count


def _widened(layout: Layout, setting: Setting, width: int) -> Setting:
    """Spend the spare width on words: the rule's folded ones, long ones, and then the rest."""

    def widen(setting: Setting, part: str, most: int) -> Setting:
        def having(cells: int) -> Setting:
            return setting._replace(**{part: cells})

        least = getattr(setting, part)
        if least >= most or layout.measure(having(most)) <= width:
            return having(max(least, most))
        return having(_greatest(least, most, lambda n: layout.measure(having(n)) <= width))

    longest = {False: 0, True: 0}
    for column in layout.columns:
        longest[column.in_rule] = max(longest[column.in_rule], column.before, column.after)
    setting = widen(setting, "rule", min(longest[True], width))
    setting = widen(setting, "word", max(column.cells for column in layout.columns))
    return widen(setting, "context", min(longest[False], width))
