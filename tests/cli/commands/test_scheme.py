import pytest

from tests.building import run, write
from treereview.schemes.scheme_files import BUILT_IN, load_scheme


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_printed_scheme_loads_as_the_built_in_one(name, capsys):
    assert load_scheme(write("mine.toml", run(capsys, "scheme", name).out)) == load_scheme(name)


def test_the_built_in_schemes_are_named(capsys):
    assert "penn-historical\n" in run(capsys, "scheme").out
    unknown = run(capsys, "scheme", "pen")
    assert (unknown.status, "penn, " in unknown.err) == (2, True)
