"""Short ways to write the files of several annotators."""

import json
from importlib.resources import files
from pathlib import Path

from jsonschema import Draft202012Validator

from treereview.annotations.file import Annotations, dump
from treereview.annotations.model import Header

RETAG = {"step": "retag", "up": 0, "down": [1], "under": "NP", "among": ["DT", "VBZ"], "to": "NNS"}
SCHEMA = json.loads((files("treereview.review") / "annotations.schema.json").read_text("utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)


def file_of(annotator, *judgements, path=None, **header):
    path = Path(path or f"{annotator}.json")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(dump(Annotations(Header(annotator, **header), judgements)))
    return path


def valid(path):
    """A file's JSON, which must fit the schema."""
    content = json.loads(Path(path).read_text("utf-8"))
    VALIDATOR.validate(content)
    return content
