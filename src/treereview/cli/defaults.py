"""Fill in the options that neither the command line nor an annotation file has settled."""

from argparse import Namespace
from pathlib import Path

from treereview.annotations.file import read_annotations, read_bytes
from treereview.annotations.identity import SUFFIX, Identity
from treereview.cli.arguments import options_of
from treereview.cli.output import progress_bar, warn
from treereview.errors import AnnotationError, TreereviewError
from treereview.treebank.cache import Cache
from treereview.treebank.inputs.paths import find_inputs
from treereview.treebank.reader import Reader
from treereview.wording import listed
from treereview.workspace import login_name, with_file_settings

_RECORDED = ("labels", "empties", "scheme", "annotator")
"""What an annotation file settles. It has a score too, which `load` sees to."""


def apply_defaults(given: Namespace) -> None:
    """Once a treebank has an annotation file, it is opened the way that the file was made."""
    defaults = given.settings.defaults
    for flag in ("ascii", "no_cache"):
        if defaults.get(flag):
            setattr(given, flag, True)
    unset = [name for name in _RECORDED if name in defaults and vars(given).get(name, "") is None]
    wanted = {name: defaults[name] for name in unset}
    if wanted and "annotations" in given:
        wanted = _yielding_to_file(given, wanted)
    vars(given).update(wanted)


def _yielding_to_file(given: Namespace, wanted: dict[str, str | None]) -> dict[str, str | None]:
    if "paths" not in given:  # The command finds its own treebank.
        return {}
    if named := with_file_settings(options_of(given)).annotations:
        return {} if read_bytes(named) else wanted
    if not any(Path().glob(f"*{SUFFIX}")):
        return wanted
    try:
        identity = _identity(given)
    except TreereviewError:  # The command will meet it too, and knows what to say.
        return wanted
    if identity is None:
        warn(f"with a pipe and annotation files here, there is no default {listed(list(wanted))}")
        return {}
    # Verdicts that were given under the login name are not left behind by a new default.
    for annotator in dict.fromkeys([given.annotator or wanted.get("annotator"), given.annotator]):
        try:
            path = identity.default_file(annotator or login_name())
            header = read_annotations(path).header if read_bytes(path) else None
        except AnnotationError:  # The command reports the damaged file, given its annotator.
            return {"annotator": annotator}
        if header:
            own = {"labels": header.labels, "empties": header.empties, "annotator": annotator}
            return {name: own.get(name) for name in wanted}
    return wanted


def _identity(given: Namespace) -> Identity | None:
    """None for a pipe, which cannot be read ahead of the command."""
    if find_inputs(given.paths, standard_input=True).pipes:
        return None
    with progress_bar("Reading", vars(given).get("ascii", False)) as progress:
        reader = Reader(given.encoding, Cache(not given.no_cache), progress, given.input_format)
        return Identity(reader.read(given.paths))
