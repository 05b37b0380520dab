import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl.cells.grid import to_grid
from aktuar_xl.cells.numbers import read_numbers, read_text


def read(*cells):
    return read_numbers(to_grid(list(cells))).ravel().tolist()


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("357 848", 357_848),
        ("357\u00a0848", 357_848),
        ("1\u202f357\u2009848,5", 1_357_848.5),
        ("1,5", 1.5),
        ("1.234,50", 1234.5),
        ("1,234.50", 1234.5),
        ("1'234.50", 1234.5),
        ("1.234.567", 1_234_567),
        ("0,125", 0.125),
        ("(120)", -120),
        ("120-", -120),
        ("−7", -7),
        ("5%", 0.05),
        ("1,125 %", 0.01125),
        ("1 200,00 zł", 1200),
        ("€ 12,-", 12),
        ("-$3.50", -3.5),
        ("1,5E+06", 1.5e6),
        ("-", 0),
        ("–", 0),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert read(text) == [number]


@pytest.mark.parametrize(
    "text", ["n/a", "12 34", "1,2,3", "1.2.3", "--1", "(-1)", "1e999", "nan", "inf", "0x10", "1_0", "1$2"]
)
def test_other_text_is_no_number(text):
    with pytest.raises(AktuarError, match="row 2, column 1 holds the text"):
        read(1, text)


def test_the_whole_range_decides_the_decimal_mark():
    assert read("1,234", "2,5") == [1.234, 2.5]
    assert read("1,234", "2.5") == [1234, 2.5]
    with pytest.raises(AktuarError, match=r"can mean 1234 or 1\.234"):
        read("1,234", 2.5)
    with pytest.raises(AktuarError, match="Use one decimal mark"):
        read("1,5", "2.5")


@given(st.integers(-(10**14), 10**14), st.sampled_from([",.", ".,", " ,", "\u00a0,", "'."]))
def test_any_formatted_amount_is_read_back(cents, marks):
    assert read(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == [cents / 100]


@given(st.text() | st.text("0123456789.,-+()%eE zł€"))
def test_any_text_is_a_finite_number_or_none(text):
    reading = read_text(text)
    assert reading is None or all(value is None or math.isfinite(value) for value in (reading.point, reading.comma))
