import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput
from tests.support import column, entry, record


def test_shifted_gamma_has_the_moments_given():
    found = record(fx.SHIFTED_GAMMA(488.19, 67.95, 0.222))
    law = stats.gamma(found["Alpha"], found["Shift"], 1 / found["Beta"])
    assert [law.mean(), law.std(), law.stats("s")] == pytest.approx([488.19, 67.95, 0.222])


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_gamma_risks_of_one_scale_add_up_to_a_gamma(unit):
    shapes = np.array([1.0, 4, 9])
    found = fx.PORTFOLIO_MOMENTS(shapes * unit, np.sqrt(shapes) * unit, 2 / np.sqrt(shapes), [3, 1, 2])
    assert found[1] == pytest.approx([25 * unit, 5 * unit, 0.4], rel=1e-12, abs=0)


def test_risks_that_never_vary_have_no_skewness_and_no_margin():
    assert fx.PORTFOLIO_MOMENTS([1, 2], [0, 0], [0, 0])[1] == [3, 0, ""]
    assert column(fx.PREMIUM_ALLOCATE([1, 2], [0, 0], 2), "Premium") == [1, 2]


@given(
    st.lists(st.tuples(st.floats(1, 1e6), st.floats(0.01, 1e6), st.integers(1, 1000)), min_size=1, max_size=9),
    st.floats(0, 5),
)
def test_allocated_premiums_add_up(risks, factor):
    means, sds, counts = zip(*risks, strict=True)
    table = fx.PREMIUM_ALLOCATE(means, sds, factor, counts)
    whole = sum(n * mean for mean, _, n in risks) + factor * math.sqrt(sum(n * sd * sd for _, sd, n in risks))
    assert sum(column(table, "Group premium")) == pytest.approx(whole, rel=1e-12)
    assert entry(table, "Total", "Group premium") == pytest.approx(whole, rel=1e-12)
    assert np.multiply(column(table, "Premium"), counts) == pytest.approx(column(table, "Group premium"))


def test_a_gap_in_one_column_is_named():
    with pytest.raises(BadInput, match=r"sds: row 2, column 1 is blank"):
        fx.PREMIUM_ALLOCATE([10, 20, 30], [3, None, 4], 2)
