from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl.cells.grid import CellError
from aktuar_xl.hosts.excel.values import from_com, to_com


def test_error_codes_are_those_that_pywin32_gives():
    codes = (-2146826281, -2146826246, -2146826259, -2146826288, -2146826252, -2146826265, -2146826273)
    names = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
    assert from_com(codes) == [[CellError(name) for name in names]]


def test_an_error_that_excel_adds_later_is_still_an_error():
    assert isinstance(from_com(-2146826200), CellError)


@given(st.floats(allow_nan=False) | st.integers(-(10**9), 10**9) | st.booleans() | st.just(-2146826246.0))
def test_numbers_pass_as_they_are(value):
    assert from_com(value) is value
    assert [list(row) for row in from_com(((value,), (None,)))] == [[value], [None]]


def test_long_text_is_cut_only_inside_an_array():
    assert to_com("x" * 300) == [["x" * 300]]
    assert to_com([["x" * 300, "y" * 255, 1.0]]) == [["x" * 252 + "...", "y" * 255, 1.0]]
