import pytest

from tests.building import table_of, write
from treereview.errors import SchemeError
from treereview.schemes.scheme_files import BUILT_IN, built_in_text, load_scheme


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_copy_of_a_built_in_scheme_is_that_scheme(name):
    scheme = load_scheme(write("copy.toml", built_in_text(name)))
    assert (scheme, scheme.name) == (load_scheme(name), name)


def test_a_users_scheme_replaces_the_detected_one():
    path = write("mine.toml", '[classes]\nnon_essential = ["DT"]\nhead_equivalent.N = ["NN"]')
    scheme = table_of("(NP (DT a) (NN b))", scheme=path).scheme
    assert (scheme.name, scheme.non_essential) == ("mine", ("DT",))
    assert scheme.head_equivalent == {"NN": "N"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('learn = "yes"', "learn must be true or false"),
        ("empty = 1", "empty must be a table"),
        ('[detect]\nrelations = "obj"', "detect.relations must be a list"),
        ("[classes]\nnon_essential = [1]", "classes.non_essential must be a list"),
        ("[classes]\nnonessential = []", "classes.nonessential is not a key.*mean non_essential"),
        ("[empty]\nwords = ['*']", "empty.words has .*not a regular expression"),
        ('[classes.head_equivalent]\nA = ["x"]\nB = ["x"]', 'head_equivalent.B has "x".*in A too'),
        ("name =", "not valid TOML"),
        pytest.param("name = " + "1" * 5000, "not valid TOML", id="a very long number"),
        ("[empty]\nwords = ['a{99999999999999999999}']", "not a regular expression"),
    ],
)
def test_an_error_names_the_file_and_the_key(text, cause):
    with pytest.raises(SchemeError, match=rf"mine\.toml.*{cause}"):
        load_scheme(write("mine.toml", text))


def test_an_unknown_name_lists_the_built_in_schemes():
    with pytest.raises(SchemeError, match="penn, penn-historical, negra, ud, generic"):
        load_scheme("pen")


def test_a_file_in_the_home_of_an_unknown_user_is_missing():
    with pytest.raises(SchemeError, match="there is no such scheme file"):
        load_scheme("~no-such-user/mine.toml")
