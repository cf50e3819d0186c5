"""`export --format patch`."""

import sys
from argparse import Namespace
from pathlib import Path

from treereview.annotations.excerpt import ledger_of_excerpt
from treereview.cli.destination import write_result
from treereview.cli.loading import status
from treereview.cli.output import warn
from treereview.render.lines import safe
from treereview.repairs.accepted import Fate
from treereview.repairs.patch import Patch, make_patch
from treereview.wording import counted
from treereview.workspace import Opened


def export_patch(given: Namespace, opened: Opened) -> int:
    assert opened.store is not None
    patch = make_patch(ledger_of_excerpt(opened.ranker.table, opened.store))
    write_result(given.output, opened, patch.diff)
    for outcome in patch.outcomes:
        if outcome.fate is not Fate.PATCHED:
            print(safe(str(outcome.remark)), file=sys.stderr)
    warn(_summary(patch))
    return int(patch.count(Fate.LEFT_OUT) > 0) or status(given, opened)


def _summary(patch: Patch) -> str:
    if not patch.outcomes:
        return "the patch is empty: no repair has been accepted"
    repairs = f"{counted(patch.count(Fate.PATCHED), 'repair')} in {counted(patch.files, 'file')}"
    parts = [f"the patch has {repairs}" if patch.diff else "the patch is empty"]
    for fate, what in ((Fate.LEFT_OUT, "left out"), (Fate.ALREADY_APPLIED, "already applied")):
        if patch.count(fate):
            parts.append(f"{patch.count(fate):,} {what}")
    folder = "this folder" if patch.folder == Path.cwd() else str(patch.folder)
    return "; ".join(parts) + f". Use git apply or patch -p1 in {folder}" * bool(patch.diff)
