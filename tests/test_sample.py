import csv
import subprocess
import sys
import zipfile

import treereview
from tests.building import SAMPLE


def test_every_row_of_the_key_is_in_the_sample():
    treebank = treereview.load(SAMPLE / "demo")
    with (SAMPLE / "key.tsv").open(encoding="utf-8") as file:
        key = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert (len(treebank) >= 300, len(key) >= 30, treebank.problems) == (True, True, ())
    for row in key:
        places = [(use.id, use.file, str(use.line)) for use in treebank.occurrences(row["rule"])]
        assert (row["id"], row["file"], row["line"]) in places


def test_the_wheel_holds_the_sample_and_the_data_files(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path]
    subprocess.run([*build, SAMPLE.parent], check=True, capture_output=True)
    names = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    wanted = ("sample_data/demo/news.mrg", "schemes/penn.toml", "tui/app.tcss", "py.typed")
    assert {f"treereview/{name}" for name in wanted} <= names
