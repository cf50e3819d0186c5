"""A dependency tree that is centred on one rule and fitted to a pane."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import chain
from math import ceil

from treereview.render.cells import cell_len
from treereview.render.coverage import has_gap, stretch
from treereview.render.dependency.analyses import Analyses, in_full, with_list
from treereview.render.dependency.layout import Setting, WordGrid
from treereview.render.dependency.painting import FOOT_ROWS, attachment, paint, rows_needed
from treereview.render.dependency.words import Word, Words
from treereview.render.fitting import UNFOLD_STEPS, shorten, unfolded
from treereview.render.glyphs import Glyphs
from treereview.render.lines import Drawing, Line, Role, Span, fitted, merged, width
from treereview.render.phrase.boxes import WORD_CELLS
from treereview.treebank.sentence import HEAD, Node, Sentence

# How remote each step is from the rule.
INSIDE_DOUBTED = -1
GOVERNOR = 0
ACROSS_A_GAP = 1
INSIDE_DEPENDENT = 2
SISTER = 3
NEXT_LEVEL = 3


def steps_outwards(head: Word, roots: list[Word], doubted: Word) -> list[list[Word]]:
    """Groups of words, each a root or joined by arcs to those before it. The first is the rule."""
    steps: list[tuple[int, int, list[Word]]] = []
    # Words whose dependents are still folded, with the remoteness of unfolding them.
    folded = [(word, INSIDE_DEPENDENT) for word in head.dependents]
    if doubted.governor is head:
        steps.append((INSIDE_DOUBTED, 0, doubted.dependents))
    for word in head.dependents:
        if has_gap(word.subtree):
            steps.append((ACROSS_A_GAP, 0, _across_gaps(word)))

    def add_sisters(word: Word, family: list[Word], remoteness: int) -> None:
        for sister in family:
            if sister is not word:
                steps.append((remoteness, abs(sister.place - head.place), [sister]))
                folded.append((sister, remoteness + NEXT_LEVEL))

    below, remoteness = head, GOVERNOR
    while governor := below.governor:
        steps.append((remoteness, 0, [governor]))
        remoteness += SISTER
        add_sisters(below, governor.dependents, remoteness)
        below, remoteness = governor, remoteness + 1
    add_sisters(below, roots, remoteness + SISTER)
    while folded:
        word, remoteness = folded.pop()
        if word.dependents:
            steps.append((remoteness, word.subtree.bit_count(), word.dependents))
            folded += [(dependent, remoteness + NEXT_LEVEL) for dependent in word.dependents]
    steps.sort(key=lambda step: step[:2])
    groups, seen = [[head, *head.dependents]], set[Word]()
    for _, _, words in steps:
        if new := [word for word in words if word not in seen]:
            groups.append(new)
            seen.update(new)
    return groups


def _across_gaps(top: Word) -> list[Word]:
    """The words through which a word governs the parts of its subtree that stand apart from it."""
    apart = top.subtree & ~stretch(*top.phrase())
    found, waiting = [], list(top.dependents)
    while waiting:
        word = waiting.pop()
        if word.subtree & apart:
            found.append(word)
            if not apart >> word.place & 1:
                waiting += word.dependents
    return found


LEAST_WORD = 4
TAGGED_WORD = 7
"""Tags are left out rather than cut the words shorter than this."""
BRANCH_CELLS = 3


def list_rule(words: Words, cells: int, rows: int, glyphs: Glyphs) -> Drawing:
    """The head and its dependents in order, in as many columns as the height calls for."""
    head = words.head
    members = sorted([head, *head.dependents], key=lambda word: word.place)
    depth = ceil(len(members) / ceil(len(members) / max(rows, 1)))
    groups = [members[first : first + depth] for first in range(0, len(members), depth)]
    spare = cells + 1 - sum(_lead(group, head) + 1 for group in groups)
    if spare < LEAST_WORD * len(groups):
        groups, spare = [members], max(LEAST_WORD, cells - _lead(members, head))
    lines: list[Line] = [[] for _ in groups[0]]
    left, focus = 0, (0, 0)
    for done, group in enumerate(groups):
        room = spare // (len(groups) - done)
        entries = _entries(words, group, members, room, glyphs)
        for row, entry in enumerate(entries):
            lines[row] = merged([*fitted(lines[row], left), *entry])
        if head in group:
            focus = (left + BRANCH_CELLS, group.index(head))
        used = max(map(width, entries))
        left, spare = left + used + 1, spare - (used - _lead(group, head))
    return Drawing(lines, focus, complete=False)


def _relation(word: Word, head: Word) -> str:
    return HEAD if word is head else word.relation


def _lead(group: list[Word], head: Word) -> int:
    """The cells that a column takes before its tags and words."""
    return BRANCH_CELLS + max(cell_len(_relation(word, head)) for word in group) + 1


def _entries(
    words: Words, group: list[Word], members: list[Word], room: int, glyphs: Glyphs
) -> list[Line]:
    head, heavy = words.head, glyphs.heavy
    relation_cells = _lead(group, head) - BRANCH_CELLS
    tag_cells = max(cell_len(word.tag) for word in group) + 1
    if room - tag_cells < min(TAGGED_WORD, max(cell_len(word.text) for word in group)):
        tag_cells = 0
    entries = []
    for word in group:
        joint = {members[0]: heavy.first, members[-1]: heavy.corner}.get(word, heavy.fork)
        branch = f"{joint}{heavy.across if word is head else glyphs.cursor} "
        tag_role = Role.RULE_LABEL if word is head else Role.LABEL
        entry = [
            Span(branch, Role.RULE_BRANCH),
            *fitted([Span(_relation(word, head), Role.RULE_LABEL)], relation_cells),
            *fitted([Span(word.tag if tag_cells else "", tag_role)], tag_cells),
        ]
        entries.append(entry + _phrase(words, word, room - tag_cells))
    return entries


def _phrase(words: Words, word: Word, room: int) -> Line:
    """A dependent among the words folded into it, or the head with its own relation."""
    ellipsis = words.ellipsis
    own = Span(shorten([word.text], room, ellipsis), Role.RULE_WORD)
    room -= cell_len(own.text)
    if word is words.head:
        if room - len(" ()") < cell_len(word.relation):
            return [own]
        return [own, Span(f" ({attachment(word, room - len(' ()'), ellipsis)})", Role.LABEL)]
    start, end = word.phrase()
    # Words of its subtree beyond a gap have no line of their own, so an ellipsis tells of them.
    far_before = f"{ellipsis} " * bool(word.subtree & ((1 << start) - 1))
    far_after = f" {ellipsis}" * bool(word.subtree >> end)
    sides = (start < word.place) + (word.place + 1 < end)
    room -= sides + len(far_before + far_after)
    if room < sides * len(ellipsis):
        return [own]
    share = max(room // 2, room - words.cells(word.place + 1, end))
    before = words.brief(start, word.place, share)
    after = words.brief(word.place + 1, end, room - cell_len(before))
    before, after = before and f"{before} ", after and f" {after}"
    before = far_before + before.removeprefix(far_before)
    after = after.removesuffix(far_after) + far_after
    return [Span(before, Role.WORD), own, Span(after, Role.WORD)]


UNCUT = 1 << 30
ROOMY_CELLS = 20
"""What the words on either side of a folded dependent keep before more arcs are shown."""
BRIEF_CELLS = 8
"""What they keep before the governor is shown, and what other folded words keep."""
LOOSE = Setting(gap=2, margin=1, word=WORD_CELLS)
TIGHT = Setting(gap=1, margin=0, word=WORD_CELLS)
SETTINGS = (LOOSE, TIGHT._replace(margin=1), TIGHT, TIGHT._replace(word=12))


RULE_ROWS = FOOT_ROWS + 2
"""The rule alone has one row of arcs, and over it the head's relation."""


def draw_dependencies(
    sentence: Sentence,
    node: Node,
    width: int,
    height: int,
    unfold: int,
    glyphs: Glyphs,
    doubted: Node | None = None,
) -> Drawing:
    """Draw the arcs from a word to its dependents, with as many others as fit."""
    words = Words(sentence, node, glyphs.ellipsis, doubted)
    kept = len(in_full(words, [words.doubted], width)[0]) if words.is_analysed else 0
    size = width, max(height - kept, min(height, RULE_ROWS))
    if not (arranged := _arranged(words, *size, unfold)):
        drawing = list_rule(words, *size, glyphs)
        return with_list(drawing, words, [words.doubted], width, kept) if kept else drawing
    layout, setting = arranged
    if unfold <= 0:
        setting = _widened(layout, setting, width, with_context=False)
    analyses = None
    if kept:
        # A pane too low for the word in doubt scrolls to it.
        spare = max(height - min(FOOT_ROWS + layout.arcs.levels + 1, size[1]), kept)
        analyses = Analyses(layout, setting, width, spare)
    if unfold <= 0:
        setting = _widened(layout, setting, width, with_context=True)
    drawing = paint(layout, setting, size, glyphs)
    return analyses.under(drawing) if analyses else drawing


def _arranged(
    words: Words, width: int, height: int, unfold: int
) -> tuple[WordGrid, Setting] | None:
    """The words to show and how closely, unless even the rule has no room."""
    steps = steps_outwards(words.head, words.roots, words.doubted)

    @cache
    def layout(count: int) -> WordGrid:
        return WordGrid(words, list(chain.from_iterable(steps[:count])))

    def fits(count: int, setting: Setting) -> bool:
        return rows_needed(layout(count)) <= height and layout(count).measure(setting) <= width

    if unfold >= 0 and words.cells(0, len(words.all)) <= width:
        for whole in (setting._replace(word=UNCUT) for setting in SETTINGS[:2]):
            if fits(len(steps), whole):
                return layout(len(steps)), whole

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
        return layout(count), loose
    return (layout(count), setting) if setting else None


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


def _widened(layout: WordGrid, setting: Setting, width: int, with_context: bool) -> Setting:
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
    return widen(setting, "context", min(longest[False], width)) if with_context else setting
