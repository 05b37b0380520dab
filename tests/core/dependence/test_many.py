"""The bounds for many risks against closed forms and an exhaustive linear programme."""

import itertools
import math

import numpy as np
import pytest
import scipy.optimize
import scipy.special

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.core.dependence.examples import EXPONENTIAL, LOSSES, WEIBULL
from tests.support import record, shared_column


def lomax_bounds(shape, risks, level):
    """The known bounds for like risks with a falling density. In the worst case, one is large or all are mixed."""

    def quantile(share):
        return ((1 - level) * share) ** (-1 / shape) - 1

    def integral(share):
        return (quantile(share) + 1) * share / (1 - 1 / shape) - share

    def one_large(share):
        return (risks - 1) * quantile(1 - (risks - 1) * share) + quantile(share)

    def gap(share):
        return risks * (integral(1 - (risks - 1) * share) - integral(share)) / (1 - risks * share) - one_large(share)

    mean_below = ((1 - (1 - level) ** (1 - 1 / shape)) / (1 - 1 / shape) - level) / level
    return max(quantile(1), risks * mean_below), one_large(scipy.optimize.brentq(gap, 1e-20, 0.9 / risks, xtol=1e-30))


@pytest.mark.parametrize("risks", [3, 56, 1000])
@pytest.mark.parametrize(("shape", "unit"), [(0.3, 1), (0.8, 1e-6), (1.5, 1e12), (3, 1)])
def test_like_lomax_risks(shape, unit, risks):
    row = record(fx.VAR_BOUNDS_MANY([f"lomax(shape={shape}, scale={unit})"] * risks, 0.995))
    assert (row["Lower"] / unit, row["Upper"] / unit) == pytest.approx(lomax_bounds(shape, risks, 0.995), rel=5e-5)


def test_the_plain_algorithm_closes_in_from_inside():
    lower, upper = lomax_bounds(2, 8, 0.99)
    coarse, fine = (record(fx.VAR_BOUNDS_MANY(["lomax(shape=2, scale=1)"] * 8, 0.99, grid)) for grid in (100, 20_000))
    assert lower < fine["Lower"] < coarse["Lower"] < coarse["Upper"] < fine["Upper"] < upper
    assert (fine["Lower"], fine["Upper"]) == pytest.approx((lower, upper), rel=1e-3)


@pytest.mark.parametrize("losses", [LOSSES[:3], LOSSES[2:6], LOSSES[4:]])
def test_unlike_risks_agree_with_the_plain_algorithm_on_a_fine_grid(losses):
    assert fx.VAR_BOUNDS_MANY(losses, 0.9)[1] == pytest.approx(fx.VAR_BOUNDS_MANY(losses, 0.9, 2**15)[1], rel=1e-3)


def test_many_light_tails_mix_to_their_means():
    sds = np.linspace(1, 2, 200)
    row = record(fx.VAR_BOUNDS_MANY([f"normal(mean=0, sd={sd:e})" for sd in sds], 0.95))
    mass = sds.sum() * math.exp(-(scipy.special.ndtri(0.95) ** 2) / 2) / math.sqrt(2 * math.pi)
    assert (row["Lower"], row["Upper"]) == pytest.approx((-mass / 0.95, mass / 0.05), rel=1e-5)


def test_one_risk_two_risks_and_a_constant():
    assert fx.VAR_BOUNDS_MANY(EXPONENTIAL, 0.95)[1][1:] == pytest.approx([3 * math.log(20)] * 3)
    pair = fx.VAR_BOUNDS(WEIBULL, EXPONENTIAL, [0.9, 0.99])
    assert fx.VAR_BOUNDS_MANY([WEIBULL, EXPONENTIAL], [0.9, 0.99]) == pair
    shifted = fx.VAR_BOUNDS_MANY([WEIBULL, "constant(value=1)", EXPONENTIAL], 0.99)[1]
    assert shifted[1:] == pytest.approx(np.array(pair[2][1:]) + 1, rel=5e-4)


def most_probability(data, wanted):
    """The greatest probability, under any joint law of the columns, that their sum is a wanted one."""
    size, risks = data.shape
    choices = np.array(list(itertools.product(range(size), repeat=risks)))
    uses = np.vstack([choices[:, risk] == np.arange(size)[:, None] for risk in range(risks)])
    gains = wanted(data[choices, np.arange(risks)].sum(axis=1))
    return -scipy.optimize.linprog(-1.0 * gains, A_eq=uses, b_eq=np.full(len(uses), 1 / size)).fun


@pytest.mark.parametrize(("seed", "level"), list(enumerate([0.5, 0.6, 0.75, 0.8])))
def test_few_observations_give_the_exact_bounds(seed, level):
    data = np.random.default_rng(seed).integers(-20, 200, (10, 3))
    row = record(fx.VAR_BOUNDS_MANY(data, level))
    assert most_probability(data, lambda sums: sums <= row["Lower"]) > level - 1e-9
    assert most_probability(data, lambda sums: sums < row["Lower"]) < level - 1e-9
    assert most_probability(data, lambda sums: sums >= row["Upper"]) > 1 - level + 1e-9
    assert most_probability(data, lambda sums: sums > row["Upper"]) < 1 - level + 1e-9


def test_the_danish_covers_lie_within_their_bounds_however_they_are_paired():
    data = np.transpose([shared_column("danish_fire_multi.csv", name) for name in ("Building", "Contents", "Profits")])
    row, rng = record(fx.VAR_BOUNDS_MANY(data, 0.99)), np.random.default_rng(1)
    for arranged in [data, np.sort(data, axis=0), *(rng.permuted(data, axis=0) for _ in range(100))]:
        assert row["Lower"] <= np.quantile(arranged.sum(axis=1), 0.99, method="inverted_cdf") <= row["Upper"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([WEIBULL] * 1000, 0.99, 10**6), "grid: .*at most 16,777"),
        (([[1, 2, 1e308]], 0.5), "losses: .*too large"),
        (([WEIBULL, EXPONENTIAL, WEIBULL], np.linspace(0.1, 0.9, 10**5)), "work budget"),
    ],
)
def test_limits(arguments, message):
    with pytest.raises(AktuarError, match=message):
        fx.VAR_BOUNDS_MANY(*arguments)
