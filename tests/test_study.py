"""The gold tutorial, the whole way through the real interface."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

from tests.building import run, write
from tests.tui.terminal import Terminal

SOUND = [
    *(
        f"( (S (NP (DT the) (NNS fleets)) (VP (VBD sailed) (ADVP (RB w{n})))) )\r\n"
        for n in range(14)
    ),
    "( (S (NP (PRP we)) (VP (VBD waited) (ADVP (RB here)))) )\r\n",
    "( (S (NP (DT a) (JJ calm) (NN sea)) (VP (VBD lay) (ADVP (RB there)))) )\r\n",
]
SLIP = "( (S (NP (DT the) (VBZ fleets)) (VP (VBD sank) (ADVP (RB fast)))) )\r\n"
WRONG, DISPUTED = ["DT", "VBZ"], ["PRP"]


def judge(*arguments, shows, keys, done):
    with Terminal("bank", "-a", *arguments) as terminal:
        terminal.wait_for(shows).send(keys).wait_for(done).send("q")
        assert terminal.wait_for_end() == 0


def test_from_a_blind_sample_to_a_clean_check(capsys):
    write("bank/t.mrg", "".join([*SOUND, SLIP]))
    subprocess.run(["git", "init", "--quiet"], check=True)
    assert (
        run(capsys, "sample", "bank", "--size", 3, "--count", 1, "--seed", 7, "-o", "s.json").status
        == 0
    )
    drawn = [
        rule["daughters"] for rule in json.loads(Path("s.json").read_text())["sample"]["rules"]
    ]

    for name, on_disputed in (("first", "c"), ("second", "u")):
        shutil.copy("s.json", f"{name}.json")
        keys = "".join("e" if d == WRONG else on_disputed if d == DISPUTED else "c" for d in drawn)
        judge(
            f"{name}.json", "--annotator", name, shows="blind", keys=keys, done="Finished: 3 of 3"
        )

    # They agree on 2 of 3, and by chance would on 1/9 + 2/9: kappa is (2/3 - 1/3) / (2/3).
    assert "0.500" in run(capsys, "agree", "first.json", "second.json").out
    assert run(capsys, "merge", "first.json", "second.json", "-o", "gold.json").status == 0
    judge("gold.json", shows="first correct  second unclear", keys="c", done="Finished: 1 of 1")

    gold = ("bank", "-a", "gold.json")
    run(capsys, "export", *gold, "--by", "occurrence", "--format", "csv", "-o", "gold.csv")
    with Path("gold.csv").open(encoding="utf-8-sig", newline="") as file:
        verdicts = {row["line"]: row["verdict"] for row in csv.DictReader(file)}
    assert verdicts == {"15": "correct", "16": "correct", "17": "error"}
    dirty = run(capsys, "check", *gold)
    assert (dirty.status, dirty.out.startswith("bank/t.mrg:17: ")) == (1, True)

    judge(
        "gold.json", "--no-blind", shows="by reliability", keys="/error\ra", done="Accepted repair"
    )
    assert run(capsys, "export", *gold, "--format", "patch", "-o", "r.patch").status == 0
    subprocess.run(["git", "apply", "r.patch"], check=True, capture_output=True)
    assert Path("bank/t.mrg").read_bytes() == "".join([*SOUND, SLIP.replace("VBZ", "NNS")]).encode()
    assert run(capsys, "check", *gold)[:2] == (0, "")
    judge("gold.json", "--no-blind", shows="1 fixed", keys="", done="1 fixed")
