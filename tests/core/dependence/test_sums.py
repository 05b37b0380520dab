"""The VaR of a sum against closed forms, enumeration and plain simulation."""

import math

import numpy as np
import pytest
import scipy.optimize
import scipy.special
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.copulas import copula_from_text
from aktuar_xl.cells.grid import to_grid
from aktuar_xl.cells.losses import read_loss
from tests.core.dependence.examples import LOSSES, copulas, levels, losses
from tests.support import flat, record, shared_column

LEVELS = np.array([1e-9, 0.3, 0.995, 1 - 1e-10])


@pytest.mark.parametrize("tau", [-1, -0.999999, -0.5, 1e-9, 0.7, 0.999999])
@pytest.mark.parametrize("unit", [1e-6, 1e12])
def test_normal_losses_under_a_gaussian_copula_have_a_normal_sum(tau, unit):
    sd = math.sqrt(1 + 9 + 6 * math.sin(math.pi * tau / 2))
    found = fx.VAR_SUM(f"normal(mean=0, sd={unit})", f"normal(mean=0, sd={3 * unit})", LEVELS, f"gaussian(tau={tau})")
    assert flat(found) == pytest.approx(unit * sd * scipy.special.ndtri(LEVELS), rel=1e-8, abs=0)


@pytest.mark.parametrize("shapes", [(0.05, 0.1), (1, 400)])
def test_independent_gamma_losses_have_a_gamma_sum(shapes):
    found = fx.VAR_SUM(*(f"gamma(shape={shape}, scale=2)" for shape in shapes), LEVELS[1:], "independence")
    assert flat(found) == pytest.approx(2 * scipy.special.gammainccinv(sum(shapes), 1 - LEVELS[1:]), rel=1e-7, abs=0)


def test_independent_losses_with_no_mean():
    """For two Lomax laws of shape 1, P(S > s) = 2 / (s + 2) + 2 ln(1 + s) / (s + 2)^2."""
    s = fx.VAR_SUM("lomax(shape=1, scale=1)", "lomax(shape=1, scale=1)", 0.999, "independence")
    assert 2 / (s + 2) + 2 * math.log1p(s) / (s + 2) ** 2 == pytest.approx(0.001, rel=1e-8)


@pytest.mark.parametrize("level", [1e-4, 0.5, 0.99])
def test_countermonotonic_exponential_losses(level):
    """The sum is -ln U (1 - U). At a low level it is reached only on a narrow stretch about U = 1/2."""
    found = fx.VAR_SUM("exponential(mean=1)", "exponential(mean=1)", level, "countermonotonic")
    assert found == pytest.approx(-math.log((1 - level**2) / 4), rel=1e-9)


observations = st.lists(st.integers(-20, 60), min_size=1, max_size=10)


@given(observations, observations, st.integers(1, 19))
def test_independent_data_give_the_quantile_of_all_their_sums(x, y, twentieths):
    sums = np.sort(np.add.outer(x, y), axis=None)
    expected = sums[-(-twentieths * sums.size // 20) - 1] / 10
    found = fx.VAR_SUM(np.array(x) / 10, np.array(y) / 10, twentieths / 20, "independence")
    assert found == pytest.approx(expected, abs=1e-12)


def test_data_with_a_continuous_loss_give_a_mixture():
    x = np.random.default_rng(1).lognormal(0, 1, 200)
    expected = scipy.optimize.brentq(lambda s: scipy.special.ndtr(s - x).mean() - 0.95, 0, 50, xtol=1e-13)
    assert fx.VAR_SUM("normal(mean=0, sd=1)", x, 0.95, "independence") == pytest.approx(expected, rel=1e-9)


def test_layers_give_their_atoms_exactly():
    layer = "layer(loss=exponential(mean=1), attachment=1, limit=0.7)"
    # Both are missed with probability 0.400, and both used up with 0.033. The atom at 0.7 covers 0.668 to 0.864.
    assert fx.VAR_SUM(layer, layer, [0.3, 0.8, 0.99], "independence") == [[0], [0.7], [1.4]]


def test_a_level_on_a_step_crosses_the_gap_or_is_refused():
    rare = [0] * 95 + [1000] * 5
    assert fx.VAR_SUM(rare, "exponential(mean=1)", 0.95, "independence") == pytest.approx(1000)
    assert fx.VAR_SUM(rare, "layer(loss=exponential(mean=1), limit=3)", 0.95, "independence") == 3
    with pytest.raises(AktuarError, match=r"level: .*flat"):
        fx.VAR_SUM(rare, "normal(mean=0, sd=1)", 0.95, "independence")


def assert_simulation_agrees(first, second, level, copula):
    size = 100_000
    with np.errstate(all="ignore"):
        u, v = copula_from_text(copula).sample(size, np.random.default_rng(1)).T
        sums = read_loss(to_grid(first)).quantile(u) + read_loss(to_grid(second)).quantile(v)
    var, noise = fx.VAR_SUM(first, second, level, copula), 4 * math.sqrt(level * (1 - level) / size)
    assert np.mean(sums < var - 1e-9) - noise <= level <= np.mean(sums <= var + 1e-9) + noise


@pytest.mark.parametrize(
    ("place", "copula"),
    list(enumerate(["clayton(tau=-0.6)", "gumbel(tau=0.999)", "frank(tau=-0.99)", "t(tau=0.3, df=1)"] * 2)),
)
def test_simulation_agrees(place, copula):
    assert_simulation_agrees(LOSSES[place], LOSSES[place - 2], 0.9, copula)


@given(losses, losses, levels, copulas)
def test_the_var_lies_within_the_bounds_of_any_floor_below_its_copula(first, second, level, copula):
    var = fx.VAR_SUM(first, second, level, copula)
    is_positive = record(fx.COPULA_INFO(copula))["Tau"] >= 0 and not copula.startswith("t(")
    for floor in [None, copula, *["independence"] * is_positive]:
        row, slack = record(fx.VAR_BOUNDS(first, second, level, floor)), 1e-7 * (1 + abs(var))
        assert row["Lower"] - slack <= var <= row["Upper"] + slack


@pytest.mark.parametrize(
    ("name", "headings"), [("loss_alae.csv", ("Loss", "ALAE")), ("danish_fire_multi.csv", ("Building", "Contents"))]
)
@pytest.mark.parametrize("level", [0.95, 0.99])
def test_real_pairs(name, headings, level):
    x, y = (shared_column(name, heading) for heading in headings)
    assert_simulation_agrees(x, y, level, fx.COPULA_FIT(x, y))
    row = record(fx.VAR_BOUNDS(x, y, level))
    assert row["Lower"] < np.quantile(np.add(x, y), level, method="inverted_cdf") < row["Upper"]
