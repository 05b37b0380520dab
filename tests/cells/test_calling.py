"""The rules that every function follows, shown on one of them."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.core.errors import NoAnswer


def normal_power(gamma, z):
    return z + (z * z - 1) * gamma / 6


def call(gamma, z):
    return fx.SAFETY_FACTOR_FC1(gamma, 0.05, z)


def test_a_range_gives_its_shape_and_a_row_against_a_column_the_grid():
    assert call([[0.6, 1.2]], 2) == [[normal_power(0.6, 2), normal_power(1.2, 2)]]
    assert call([[0.6], [1.2]], [[2], [3]]) == [[normal_power(0.6, 2)], [normal_power(1.2, 3)]]
    assert call([[0.6, 1.2]], [[2], [3]]) == [[normal_power(gamma, z) for gamma in (0.6, 1.2)] for z in (2, 3)]


def test_a_blank_in_an_optional_range_takes_the_default():
    assert call(0, [[2, None]]) == [[2, pytest.approx(1.6448536)]]


@pytest.mark.parametrize(
    "gamma",
    [[0.6, 1.2], (0.6, "1,2"), np.array([0.6, 1.2]), pd.Series([0.6, 1.2]), pd.DataFrame({"g": [0.6, Decimal("1.2")]})],
)
def test_python_containers(gamma):
    assert call(gamma, 2) == [[normal_power(0.6, 2)], [normal_power(1.2, 2)]]


@pytest.mark.parametrize(
    ("gamma", "z", "message"),
    [
        ("", 2, "gamma: this argument is required"),
        ([1, None], 2, "gamma: row 2, column 1 is blank"),
        ([1, 2], [1, 2, 3], "the ranges do not match: gamma is 2 by 1, z is 3 by 1"),
        (np.ones((2, 2)), [1, 2], "the ranges do not match"),
        ([1, "#N/D!"], 2, "row 2, column 1 holds the error #N/D!"),
        (float("inf"), 2, "holds the error #NUM!"),
        (True, 2, "holds TRUE. Enter a number"),
        (dt.date(2020, 1, 2), 2, "holds the date 2020-01-02"),
        ({1: 2}, 2, "a cell cannot hold a dict"),
        (np.ones((2, 2, 2)), 2, "3 dimensions"),
        (np.ones(1_048_577), 2, "limit is 1,048,576"),
        (np.ones((1, 2000)), np.ones((2000, 1)), "2,000 by 2,000 cells"),
    ],
)
def test_messages_name_the_function_the_argument_and_the_cell(gamma, z, message):
    with pytest.raises(AktuarError, match=f"^SAFETY_FACTOR_FC1, .*{message}"):
        call(gamma, z)


def test_infinity_never_reaches_a_cell():
    with pytest.raises(NoAnswer, match="beyond the numbers that a cell can hold"):
        call(1e300, 1e300)
