"""The bounds for two risks against closed forms, brute force and exact arithmetic."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.special
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.losses import loss_from_text
from tests.core.dependence.examples import EXPONENTIAL, LOSSES, WEIBULL, copulas, levels, losses
from tests.support import column, record


@pytest.mark.parametrize("unit", [1e-6, 1, 1e12])
@pytest.mark.parametrize("level", [1e-9, 0.5, 0.995, 1 - 1e-12])
def test_exponential_losses_have_closed_forms(level, unit):
    row = record(fx.VAR_BOUNDS(f"exponential(mean={unit})", f"exponential(mean={3 * unit})", level))
    tail = -math.log1p(-level)
    assert row["Lower"] == pytest.approx(3 * unit * tail, rel=1e-8, abs=0)
    if level > 0.25:
        assert row["Upper"] == pytest.approx(unit * (4 * tail + math.log(4) + 3 * math.log(4 / 3)), rel=1e-8, abs=0)


@pytest.mark.parametrize("floor", ["gaussian(tau=0.5)", "t(tau=-0.2, df=3)", "frank(tau=0.9)", "clayton(tau=0.5)"])
def test_like_normal_losses_reach_their_bounds_on_the_diagonal(floor):
    row = record(fx.VAR_BOUNDS("normal(mean=0, sd=1)", "normal(mean=0, sd=1)", 0.99, floor))
    lower, upper = scipy.special.ndtr([row["Lower"] / 2, row["Upper"] / 2])
    assert fx.COPULA_CDF(floor, upper, upper) == pytest.approx(0.99, abs=1e-10)
    assert fx.COPULA_CDF(floor, lower, lower, "dual") == pytest.approx(0.99, abs=1e-10)


@pytest.mark.parametrize(("first", "second"), list(itertools.pairwise(LOSSES)))
@pytest.mark.parametrize(("clayton", "gumbel"), [(-1, 1), (2, 2)])
def test_bounds_match_a_dense_search_along_the_textbook_curves(first, second, clayton, gumbel):
    level = 0.9712
    row = record(fx.VAR_BOUNDS(first, second, level, f"clayton(theta={clayton})", f"gumbel(theta={gumbel})"))
    shares, lowest, highest = scipy.special.expit(np.linspace(-28, 28, 20_001)), [], []
    with np.errstate(all="ignore"):
        for one, other in itertools.permutations(map(loss_from_text, (first, second))):
            tops = one.cdf(one.atoms.amounts)
            u = np.append(level + (1 - level) * shares, tops[tops > level])
            v = np.minimum((level**-clayton - u**-clayton + 1) ** (-1 / clayton), 1)
            highest.append((one.quantile(u) + other.quantile(v)).min())
            bottoms = tops - one.atoms.masses + 1e-14
            u = np.append(level * shares, bottoms[bottoms < level])
            v = -np.expm1(-(((-math.log1p(-level)) ** gumbel - (-np.log1p(-u)) ** gumbel) ** (1 / gumbel)))
            lowest.append((one.quantile(u) + other.quantile(v)).max())
    assert (row["Lower"], row["Upper"]) == pytest.approx((max(lowest), min(highest)), rel=1e-6)


observations = st.lists(st.integers(-20, 60), min_size=1, max_size=20)
EXACT_FLOORS = {"countermonotonic": lambda u, v: max(u + v - 1, 0), "independence": lambda u, v: u * v}


@given(observations, observations, st.integers(1, 19), st.integers(-30, 100), st.sampled_from(list(EXACT_FLOORS)))
def test_bounds_for_data_are_exact_even_on_a_step(x, y, twentieths, amount, floor):
    joint, level = EXACT_FLOORS[floor], Fraction(twentieths, 20)

    def cdf(data, value):
        return Fraction(sum(item <= value for item in data), len(data))

    def dual(u, v):
        return u + v - joint(u, v)

    pairs = list(itertools.product(set(x), set(y)))
    upper = min(a + b for a, b in pairs if joint(cdf(x, a), cdf(y, b)) >= level)
    lower = max(a + b for a, b in pairs if dual(cdf(x, a - 1), cdf(y, b - 1)) < level)
    tenths = np.array(x) / 10, np.array(y) / 10  # so that sums of amounts are rounded too
    assert fx.VAR_BOUNDS(*tenths, float(level), floor)[1][1:3] == pytest.approx([lower / 10, upper / 10])
    least = max(joint(cdf(x, a), cdf(y, amount - a)) for a in x)
    greatest = min(1, *(dual(cdf(x, a - 1), cdf(y, amount - a)) for a in x))
    assert fx.SUM_CDF_BOUNDS(*tenths, amount / 10, floor)[1][1:] == pytest.approx([least, greatest], abs=1e-14)


def test_a_level_on_a_step_must_cross_the_gap_above_it():
    rare = [0] * 95 + [1000] * 5
    for first, second in itertools.permutations([rare, "exponential(mean=1)"]):
        assert record(fx.VAR_BOUNDS(first, second, 0.95))["Upper"] == pytest.approx(1000 + math.log(20))
        assert record(fx.VAR_BOUNDS(first, second, 0.95, "gaussian(tau=0.99)"))["Upper"] > 1000


@given(
    losses, losses, levels, st.sampled_from(["clayton", "frank", "gaussian"]), st.floats(-0.9, 0), st.floats(0, 0.99)
)
def test_a_stronger_floor_never_widens_the_bounds(first, second, level, family, weak, strong):
    floors = [None, f"{family}(tau={weak})", f"{family}(tau={strong})", "comonotonic"]
    rows = [record(fx.VAR_BOUNDS(first, second, level, floor)) for floor in floors]
    chain = [*(row["Lower"] for row in rows), rows[0]["Comonotonic"], *(row["Upper"] for row in rows[::-1])]
    assert (np.diff(chain) >= -1e-8 * (1 + np.abs(chain[1:]))).all()


@given(losses, losses, levels, copulas)
def test_the_two_kinds_of_bounds_invert_each_other(first, second, level, floor):
    row = record(fx.VAR_BOUNDS(first, second, level, floor))
    for var, probability in (("Upper", "Lower"), ("Lower", "Upper")):
        step = 1e-6 * (abs(row[var]) + 1e-3)
        before, after = column(fx.SUM_CDF_BOUNDS(first, second, [row[var] - step, row[var] + step], floor), probability)
        assert before - 1e-9 <= level <= after + 1e-9


def test_distribution_bounds_of_like_normal_losses():
    table = fx.SUM_CDF_BOUNDS("normal(mean=1, sd=1)", "normal(mean=1, sd=1)", [-2, 2, 6])
    outside = 2 * scipy.special.ndtr(-2)
    assert column(table, "Lower") == pytest.approx([0, 0, 1 - outside], abs=1e-9)
    assert column(table, "Upper") == pytest.approx([outside, 1, 1], abs=1e-9)


def test_the_grid_is_the_scheme_of_williamson_and_downs():
    first, second = loss_from_text(WEIBULL).quantile, loss_from_text(EXPONENTIAL).quantile
    below, above = np.arange(96) / 100, np.arange(96, 100) / 100
    row = record(fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, 0.95, "independence", None, 100))
    assert row["Upper"] == pytest.approx((first(above) + second(0.95 / above)).min(), rel=1e-12)
    assert row["Lower"] == pytest.approx((first(below) + second((0.95 - below) / (1 - below))).max(), rel=1e-12)


def test_the_claims_of_szkutnik_hold():
    def width(*floors):
        row = record(fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, 0.95, *floors))
        return row["Upper"] - row["Lower"]

    assert width("independence") > 0.95 * width()
    assert width("clayton(tau=0.9)", "gumbel(tau=0.9)") < width() / 2


def test_a_survival_floor_alone_moves_only_the_lower_bound():
    plain, floored = (record(fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, 0.99, None, c)) for c in (None, "gumbel(tau=0.5)"))
    assert floored["Upper"] == plain["Upper"]
    assert floored["Lower"] > plain["Lower"]


def test_grids_and_ranges_that_cannot_work_are_refused():
    with pytest.raises(AktuarError, match=r"grid: .*finer grid"):
        fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, 0.99, grid=10)
    with pytest.raises(AktuarError, match=r"grid: .*work budget"):
        fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, 0.99, "t(tau=0.5, df=4)", grid=10**7)
    with pytest.raises(AktuarError, match="work budget"):
        fx.SUM_CDF_BOUNDS(WEIBULL, EXPONENTIAL, np.arange(1e6))
