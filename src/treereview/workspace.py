"""Open a treebank together with its annotation file, and settle whose settings hold."""

import getpass
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from treereview.annotations.file import read_annotations, read_bytes
from treereview.annotations.identity import Identity
from treereview.annotations.model import Header
from treereview.annotations.store import Store
from treereview.errors import AnnotationError, TreebankError
from treereview.grammar.table import EmptyElements, RuleTable
from treereview.progress import Progress
from treereview.ranking.ranker import Ranker
from treereview.ranking.scores import DEFAULT_SCORE, SCORES
from treereview.schemes.detection import scheme_for
from treereview.schemes.scheme_files import BUILT_IN
from treereview.treebank.cache import Cache
from treereview.treebank.formats import format_named
from treereview.treebank.inputs.paths import stamp
from treereview.treebank.labels import Labels
from treereview.treebank.reader import Reader
from treereview.treebank.treebank import Treebank


@dataclass(frozen=True)
class Options:
    paths: tuple[str, ...]
    score: str | None = None
    labels: str | None = None
    empties: str | None = None
    scheme: str | None = None
    reference: tuple[str, ...] = ()
    encoding: str | None = None
    annotations: Path | None = None
    annotator: str | None = None
    unblind: bool = False
    """Whether to open the whole treebank even if the annotation file has a sample."""
    cache: bool = True
    input_format: str | None = None


@dataclass(frozen=True)
class Opened:
    options: Options
    """With every choice that the annotation file made filled in."""
    ranker: Ranker
    store: Store | None = None
    cautions: list[str] = field(default_factory=list)
    """What the user must hear before trusting or adding verdicts."""


def open_ranker(options: Options, progress: Progress | None = None) -> Ranker:
    """Open a treebank with no regard to any annotation file."""
    reader = _reader(options, progress)
    return _ranker(reader.read(options.paths), options, reader)


def open_for_judging(options: Options, progress: Progress | None = None) -> Opened:
    """The annotation file need not exist yet. If it does, it supplies missing settings."""
    options = with_file_settings(options)
    reader = replace(_reader(options, progress), standard_input=False)
    treebank = reader.read(options.paths)
    identity = Identity(treebank)
    path = options.annotations or identity.default_file(options.annotator or login_name())
    options, store, cautions = _adopt(path, options, identity)
    if options.score is None and store.header.score in SCORES:
        options = replace(options, score=store.header.score)
    return Opened(options, _ranker(treebank, options, reader), store, cautions)


def open_for_reading(options: Options, progress: Progress | None = None) -> Opened:
    """A named annotation file must exist and fit. The default one is used only if it does."""
    if options.annotations and not options.annotations.exists():
        raise AnnotationError(f"{options.annotations}: there is no such annotation file")
    options = with_file_settings(options)
    reader = _reader(options, progress)
    treebank = reader.read(options.paths)
    identity = Identity(treebank)
    store: Store | None = None
    cautions: list[str] = []
    if options.annotations:
        options, store, cautions = _adopt(options.annotations, options, identity)
    else:
        usual = replace(options, labels=options.labels or "bare", empties=options.empties or "keep")
        try:
            path = identity.default_file(options.annotator or login_name())
            store = _adopt(path, usual, identity)[1] if path.exists() else None
        except AnnotationError as error:
            cautions = [f"no verdicts are shown: {error}"]
    return Opened(options, _ranker(treebank, options, reader), store, cautions)


def with_file_settings(options: Options) -> Options:
    """Take from a named annotation file what is needed before the treebank can be read.

    An annotation file that is named in place of a treebank stands for the one that it records.
    """
    if (
        options.annotations is None
        and len(options.paths) == 1
        and _holds_verdicts(options.paths[0])
    ):
        file = Path(options.paths[0])
        options = replace(options, paths=(_recorded_treebank(file),), annotations=file)
    with suppress(AnnotationError):  # It is reported once the treebank is there to compare.
        if options.annotations:
            header = read_annotations(options.annotations).header
            return replace(
                options,
                encoding=options.encoding or header.encoding,
                input_format=options.input_format or header.input_format,
            )
    return options


def _holds_verdicts(path: str) -> bool:
    if not (path.lower().endswith(".json") and Path(path).is_file()):
        return False
    return b"treereview-annotations" in read_bytes(Path(path)).replace(b"\0", b"")


def _recorded_treebank(file: Path) -> str:
    record = read_annotations(file).header.treebank
    if record and record.whole:
        for path in filter(None, (record.relative, record.path)):
            if (found := file.resolve().parent / path).exists():
                return str(found)
    raise AnnotationError(
        f"{file} is an annotation file, and its treebank was not found; "
        f"name both: treereview PATH -a {file}"
    )


def _reader(options: Options, progress: Progress | None) -> Reader:
    return Reader(options.encoding, Cache(options.cache), progress, options.input_format)


def _ranker(treebank: Treebank, options: Options, reader: Reader) -> Ranker:
    def table(of: Treebank) -> RuleTable:
        labels, empties = Labels(options.labels or "bare"), EmptyElements(options.empties or "keep")
        scheme = scheme_for(of, options.scheme, reader.cache)
        return RuleTable.extract(of, scheme, labels, empties, reader.cache)

    if not options.reference:
        return Ranker(table(treebank), None)
    reference = reader.read(options.reference)
    if (
        len({format_named(of.files[0].format).holds_dependencies for of in (treebank, reference)})
        > 1
    ):
        raise TreebankError(
            "one of the treebank and its --reference has dependency trees and the other has "
            "phrase structure, so they share no rules"
        )
    return Ranker(table(treebank), table(reference))


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "annotator"


def _adopt(path: Path, options: Options, identity: Identity) -> tuple[Options, Store, list[str]]:
    _refuse_treebank_file(path, identity.treebank)
    cautions = []
    if read_bytes(path):
        header = read_annotations(path).header
        _refuse_other_rules(path, header, options)
        cautions = _cautions(path, header, options, identity)
    else:
        header = Header(labels=options.labels or "bare", empties=options.empties or "keep")
    scheme = options.scheme or header.scheme
    if scheme and scheme not in BUILT_IN:
        if options.scheme is None and not Path(scheme).exists():
            cautions.append(f"{path} was made with the scheme file {scheme}, which is not there")
            scheme = None
        else:
            scheme = str(Path(scheme).expanduser().absolute())
    is_other = header.treebank and not identity.matches(header.treebank, path)
    header = replace(
        header,
        annotator=header.annotator or options.annotator or login_name(),
        scheme=scheme or header.scheme,
        encoding=options.encoding or header.encoding,
        input_format=options.input_format or header.input_format,
        treebank=header.treebank if is_other else identity.record(path),
    )
    options = replace(options, labels=header.labels, empties=header.empties, scheme=scheme)
    return options, Store(path, header), cautions


def _refuse_treebank_file(path: Path, treebank: Treebank) -> None:
    if (own := stamp(path)) and own in treebank.inputs.stamps:
        raise AnnotationError(f"{path} is a file of the treebank; -a names the file for verdicts")


def _refuse_other_rules(path: Path, header: Header, options: Options) -> None:
    for flag, made_with, asked in (
        ("--labels", header.labels, options.labels),
        ("--empties", header.empties, options.empties),
    ):
        if asked and asked != made_with:
            raise AnnotationError(
                f"{path} was made with {flag} {made_with}, so its verdicts are about other rules "
                f"than those of {flag} {asked}. "
                f"Use {flag} {made_with}, or another file with -a FILE"
            )


def _cautions(path: Path, header: Header, options: Options, identity: Identity) -> list[str]:
    cautions = []
    if header.treebank and not identity.matches(header.treebank, path):
        made_for = header.treebank.path or header.treebank.name
        cautions.append(f"{path} was made for another treebank, {made_for}")
    if options.annotator and header.annotator not in ("", options.annotator):
        cautions.append(
            f'{path} holds verdicts by annotator "{header.annotator}", not "{options.annotator}"'
        )
    return cautions


def score_name(options: Options) -> str:
    return options.score or DEFAULT_SCORE
