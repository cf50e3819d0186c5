"""What the four verdicts mean (Dickinson and Foster 2009, section 4.3), and how each looks."""

from treereview.annotations.model import Verdict
from treereview.render.lines import Role

MEANINGS = {
    Verdict.ERROR: "The annotation is wrong: a tag, a label or a bracket should change.",
    Verdict.UNGRAMMATICAL: "The text itself is ill-formed, and the tree does what it can with it.",
    Verdict.UNCLEAR: "The guidelines do not settle it, or you cannot tell.",
    Verdict.CORRECT: "The annotation is right, however rare the rule.",
}
LETTERS = dict(zip(Verdict, "EGUC", strict=True))
ROLES = {verdict: Role[verdict.name] for verdict in Verdict}
