"""What the measurements of one run share."""

import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.processes import Run, run
from benchmarks.sandbox import Sandbox, python


@dataclass(frozen=True)
class Bench:
    treebank: Path
    baseline_script: Path
    scratch: Path
    conllu: Path | None = None

    def sandbox(self) -> Sandbox:
        """A new one, with no cache and no verdicts."""
        return Sandbox(Path(tempfile.mkdtemp(dir=self.scratch)))

    @property
    def files(self) -> list[Path]:
        return sorted(file for file in self.treebank.rglob("*") if file.is_file())

    @cached_property
    def baseline(self) -> Run:
        return run(python(self.baseline_script, self.treebank), self.sandbox())
