"""Install treereview into a clean environment, and use it from another folder.

By default this builds the sdist, and from that the wheel. It needs a package index and a POSIX
terminal. The real treebank is one from TREEREVIEW_CORPORA, or else a copy of the sample.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path, PurePosixPath

import pexpect

ROOT = Path(__file__).resolve().parents[1]
JUNK = re.compile(r"(^|/)(\.(?!gitignore$)|__pycache__)|\.(pyc|orig|rej|tmp|review\.json)$")


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"check_install: {complaint}")


def output_of(*command: object, **options) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def build_wheel(folder: Path) -> Path:
    output_of(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
    with tarfile.open(sdist) as sources, zipfile.ZipFile(wheel) as package:
        names, packaged = sources.getnames(), set(package.namelist())
    require(not (junk := list(filter(JUNK.search, [*names, *packaged]))), f"junk: {junk}")
    parts = [PurePosixPath(name).parts[1:] for name in names]
    wanted = {"/".join(path[1:]) for path in parts if path[0] == "src"}
    require(wanted and wanted <= packaged, f"the wheel lacks {sorted(wanted - packaged)}")
    print(f"built {sdist.name} and {wheel.name}")
    return wheel


def lowest_versions() -> list[str]:
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return [requirement.split(",")[0].replace(">=", "==") for requirement in needed]


def judge_two_rules(program: Path, argument: object, folder: Path, variables: dict) -> None:
    before = set(folder.glob("*.review.json"))
    terminal = pexpect.spawn(
        str(program), [str(argument)], cwd=folder, env=variables, encoding="utf-8", timeout=120
    )
    try:
        if terminal.expect_exact([" quit ", pexpect.EOF]) == 0:
            terminal.send("Secq")  # Sort by suspicion, which needs the evidence; judge; quit.
            terminal.expect(pexpect.EOF)
    finally:
        terminal.close(force=True)
    require(terminal.exitstatus == 0, f"{argument} ended badly:\n{terminal.before[-2000:]}")
    (file,) = set(folder.glob("*.review.json")) - before
    verdicts = [entry["verdict"] for entry in json.loads(file.read_text())["verdicts"]]
    require(sorted(verdicts) == ["correct", "error"], f"{file.name} has the verdicts {verdicts}")
    print(f"judged two rules in {argument}")


def use(program: Path, folder: Path) -> None:
    folder.mkdir()
    variables = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "TREEREVIEW"))}
    variables |= {f"XDG_{kind}_HOME": str(folder / kind) for kind in ("CACHE", "CONFIG", "STATE")}
    variables |= {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    if corpora := os.environ.get("TREEREVIEW_CORPORA"):
        treebank = Path(corpora).resolve() / "icepahc" / "old"
    else:
        treebank = shutil.copytree(ROOT / "sample_data" / "demo", folder.with_name("treebank"))
    for argument in "demo", treebank:
        judge_two_rules(program, argument, folder, variables)

    def run(*arguments: object) -> str:
        return output_of(program, *arguments, cwd=folder, env=variables)

    # These two need scikit-learn, SciPy and NLTK, which are imported on first use.
    ranked = json.loads(run("rank", treebank, "--score", "learned", "--format", "json"))
    require(ranked["rules"][-1]["verdict"], "rank did not put a judged rule last")
    found = run("search", "sample:demo", "--tgrep", "NP < /^VB/", "--format", "tsv")
    require("NP" in found, "search found nothing")
    learning = "sample:english", "sample:demo/news.mrg", "--model", "sample:english"
    learnt = json.loads(run("grammar", "learn", *learning, "-o", "learnt", "--format", "json"))
    require(learnt["rules"], "grammar learn learnt nothing")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install the last commit, not a wheel")
    parser.add_argument("--lowest", action="store_true", help="with the oldest libraries allowed")
    parser.add_argument("--python", default=sys.executable, help="for the clean environment")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = f"git+{ROOT.as_uri()}" if given.git else build_wheel(folder / "dist")
        output_of(given.python, "-m", "venv", folder / "venv")
        programs, pins = folder / "venv" / "bin", lowest_versions() if given.lowest else []
        install = [programs / "python", "-I", "-m", "pip", "install", "--no-compile"]
        output_of(*install, "--only-binary", ":all:", source, *pins, cwd=folder)
        use(programs / "treereview", folder / "elsewhere")
    print("the installed program works")


if __name__ == "__main__":
    main()
