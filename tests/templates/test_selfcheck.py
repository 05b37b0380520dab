import pytest

from aktuar_xl.hosts.calls import CATALOGUE
from tests.templates.support import assert_sound, filled, sample


def test_nothing_differs_and_every_function_is_checked():
    book = sample("selfcheck")
    assert_sound(book)
    assert book.value("Failures") == 0
    assert {name for (name,) in book.rows("Functions!B5:B500") if name} == set(CATALOGUE)


def test_a_wrong_expectation_counts():
    book = filled("selfcheck", **{"Papers!E5": 1.3})
    assert (book.value("Failures"), book.value("PapersFailed")) == (1, 1)
    assert book.value("Status").startswith("Problem: 1 of the checks")


@pytest.mark.parametrize("result", [1.0, "text"])
def test_a_wrong_result_counts(monkeypatch, result):
    monkeypatch.setitem(CATALOGUE["SAFETY_FACTOR_GAMMA"].__dict__, "body", lambda **arguments: result)
    assert filled("selfcheck").value("Failures") == 1


def test_an_error_counts(monkeypatch):
    monkeypatch.setitem(CATALOGUE["SAFETY_FACTOR_GAMMA"].__dict__, "body", lambda **arguments: 1 / 0)
    book = filled("selfcheck")
    assert (book.value("Failures"), len(book.failures)) == (1, 1)
