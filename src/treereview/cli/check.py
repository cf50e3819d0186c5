"""`check`."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from treereview.annotations.excerpt import judged_folder, ledger_of_excerpt
from treereview.annotations.identity import Identity
from treereview.cli.arguments import options_of
from treereview.cli.json_results import print_json, rule_json
from treereview.cli.output import progress_bar, warn
from treereview.errors import AnnotationError, TreebankError, TreereviewError
from treereview.gold.check import (
    Complaint,
    Ground,
    default_threshold,
    new_suspects,
    remaining_errors,
)
from treereview.render.lines import safe
from treereview.treebank.file_reader import FileReader
from treereview.treebank.inputs.paths import find_inputs
from treereview.treebank.treebank import Problem, Treebank
from treereview.wording import counted, listed
from treereview.workspace import Opened, Options, open_for_reading, score_name

_NOUNS = {
    Ground.DAMAGED: ("damaged tree or file", "damaged trees or files"),
    Ground.ERROR: ("error", ""),
    Ground.NEW_USE: ("new use of a rule judged an error", "new uses of rules judged errors"),
    Ground.NEW_RULE: ("use of a new suspect rule", "uses of new suspect rules"),
}


def check(given: Namespace) -> int:
    if given.threshold is not None and not given.reference:
        raise TreereviewError("--threshold is for new rules, so it needs a --reference")
    options = options_of(given)
    try:
        with progress_bar("Reading", given.ascii) as progress:
            opened = open_for_reading(options, progress)
    except TreebankError:
        if findings := _nothing_but_damage(options):
            return _report(given, 0, findings, None)
        raise
    _caution(opened)
    ranker, treebank = opened.ranker, opened.ranker.table.treebank
    ledger = ledger_of_excerpt(ranker.table, opened.store) if opened.store else None
    findings = [*_damage(treebank), *(remaining_errors(ledger) if ledger else ())]
    threshold = given.threshold
    if given.reference:
        score = score_name(opened.options)
        threshold = default_threshold(ranker, score) if threshold is None else threshold
        findings += new_suspects(ranker, score, threshold, ledger)
    return _report(given, len(treebank), findings, threshold)


def _caution(opened: Opened) -> None:
    treebank, store = opened.ranker.table.treebank, opened.store
    if store is None and opened.cautions:
        # A check that could not read the verdicts must not pass.
        raise AnnotationError(f"{opened.cautions[0]}. Name the file to check against with -a")
    is_excerpt = store is not None and judged_folder(treebank, store.path) is not None
    record = store.header.treebank if store and opened.cautions and not is_excerpt else None
    if record and Identity(treebank).is_stranger_to(record):
        raise AnnotationError(f"{opened.cautions[0]}, which shares no sentence with this one")
    cautions = [c for c in opened.cautions if not (is_excerpt and "another treebank" in c)]
    for message in (*treebank.notes, *cautions):
        warn(message)
    if store is None:
        warn("no annotation file was found, so no verdict is checked; name one with -a")


def _damage(treebank: Treebank) -> Iterator[Complaint]:
    for problem in treebank.problems:
        yield Complaint(Ground.DAMAGED, problem.file, problem.line, problem.message)
    for file in treebank.passed_over:
        if file.is_fault:
            yield Complaint(Ground.DAMAGED, treebank.inputs.address(file.name), 1, file.reason)


def _nothing_but_damage(options: Options) -> list[Complaint]:
    """Files without one sound tree make no treebank, and yet they fail the check like any other."""
    inputs = find_inputs(options.paths, standard_input=True)
    if inputs.pipes:  # They cannot be read again.
        return []
    parsing = FileReader(inputs, options.encoding, options.input_format, None)
    parsing.run()
    if any(parsed.trees for parsed in parsing.parsed):
        return []
    return [
        Complaint(Ground.DAMAGED, inputs.address(parsed.file.name), skipped.line, skipped.message)
        for parsed in parsing.parsed
        for skipped in parsed.damage
    ]


def _report(
    given: Namespace, trees: int, findings: list[Complaint], threshold: float | None
) -> int:
    findings = sorted(findings, key=lambda finding: (finding.file, finding.line))
    failed = any(given.fail_on_new or not finding.kind.is_for_review for finding in findings)
    if given.format == "json":
        damaged = [Problem(f.file, f.line, f.message) for f in findings if f.kind is Ground.DAMAGED]
        print_json(
            {
                "trees": trees,
                "passed": not failed,
                "threshold": threshold,
                "findings": list(map(_as_json, findings)),
                "problems": list(map(asdict, damaged)),
            }
        )
    else:
        for finding in findings:
            print(safe(f"{finding.file}:{finding.line}: {finding.message}"))
    sys.stdout.flush()  # In a log, the summary must come last.
    tally = Counter(finding.kind for finding in findings)
    found = listed([counted(tally[kind], *_NOUNS[kind]) for kind in Ground if tally[kind]])
    warn(f"checked {counted(trees, 'tree')} and found {found or 'nothing wrong'}")
    return int(failed)


def _as_json(finding: Complaint) -> dict[str, object]:
    return {
        "kind": finding.kind,
        "file": finding.file,
        "line": finding.line,
        "message": finding.message,
        **rule_json(finding.rule),
    }
