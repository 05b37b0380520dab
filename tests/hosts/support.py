"""What the hosts' tests share."""

import datetime as dt

import pytest

from aktuar_xl.hosts.calls import CATALOGUE

every_function = pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)


def assert_is_the_example(result, function):
    """The result has the example's independent value, and is in every cell what Python gives."""
    example, expected = function.example, function(function.example.arguments)
    rows, expected = (value if isinstance(value, list) else [[value]] for value in (result, expected))
    row, column = example.at or (0, 0)
    exact = isinstance(example.expect, str)
    assert rows[row][column] == (example.expect if exact else pytest.approx(example.expect, rel=example.rel, abs=0))
    assert rows == expected


def payments(first_day):
    """Origin dates, payment dates and amounts, as columns of serial numbers. 1462 days would move them across years."""
    days = [dt.date(2020, 1, 1), dt.date(2020, 12, 31), dt.date(2021, 1, 1)]
    serials = [[float((day - first_day).days)] for day in days]
    return serials, [serials[1], serials[2], serials[2]], [[100.0], [30.0], [7.0]]
