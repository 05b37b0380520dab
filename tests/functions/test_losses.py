import math

import numpy as np
import pytest
from scipy import stats

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput, NoAnswer
from tests.support import column, flat, record, shared_column

GAMMA = "gamma(shape=2, scale=500)"


def test_moments_of_a_fixed_number_of_gamma_claims():
    law = stats.gamma(80, scale=500)
    expected = [law.mean(), law.std(), *law.stats("sk"), law.median()]
    assert fx.LOSS_MOMENTS(GAMMA, 40)[1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("count", [None, "poisson(3)"])
def test_a_moment_that_does_not_exist_says_so(count):
    moments = record(fx.LOSS_MOMENTS("lomax(shape=2, scale=1)", count))
    assert moments["Mean"] == pytest.approx(3 if count else 1)
    assert moments["SD"] == moments["Skewness"] == "does not exist: the tail is too heavy"


@pytest.mark.parametrize("claims", [[7], [7, 7, 7]])
def test_one_claim_or_equal_claims(claims):
    assert fx.LOSS_MOMENTS(claims, 3)[1] == [21, 0, *["does not exist: the loss never varies"] * 2, 21]
    assert fx.LOSS_QUANTILE(claims, 0.99, "poisson(5)") == 7 * stats.poisson.ppf(0.99, 5)
    assert fx.LOSS_TVAR(claims, 0.99) == 7
    assert column(fx.LOSS_TABLE(claims, None, 3), "CDF") == [0, 1, 1]
    with pytest.raises(NoAnswer, match="never varies"):
        fx.SAFETY_FACTOR_EXACT(claims, 0.05)


def test_an_empty_range_is_named():
    with pytest.raises(BadInput, match=r"loss: .*blank"):
        fx.LOSS_QUANTILE([[None], [None]], 0.9, "poisson(5)")


@pytest.mark.parametrize("function", [fx.LOSS_TVAR, fx.LOSS_EXCESS])
def test_a_tail_mean_needs_a_finite_mean(function):
    with pytest.raises(NoAnswer, match=r"loss: .*infinite mean"):
        function("lomax(shape=1, scale=1)", 0.9, "poisson(5)")


def test_a_range_of_levels_keeps_its_shape_and_order():
    levels = [[0.99, 0.01], [0.5, 0.99]]
    assert fx.LOSS_QUANTILE(GAMMA, levels, 5) == pytest.approx(stats.gamma.ppf(levels, 10, scale=500), rel=1e-5)


def test_table_of_a_total_matches_the_series():
    amounts, density, cdf = np.array(fx.LOSS_TABLE("exponential(mean=1)", "poisson(2)")[1:]).T
    k = np.arange(1, 40)[:, None]
    assert (amounts.size, amounts[0]) == (200, 0)
    assert cdf[-1] == pytest.approx(0.999, abs=1e-6)
    assert cdf == pytest.approx(math.exp(-2) + (stats.poisson.pmf(k, 2) * stats.gamma.cdf(amounts, k)).sum(0), abs=1e-6)
    assert density == pytest.approx((stats.poisson.pmf(k, 2) * stats.gamma.pdf(amounts, k)).sum(0), rel=1e-3)


@pytest.mark.parametrize(
    ("loss", "count"),
    [
        ([1, 2, 2, 9], None),
        ([1.5, math.pi, 7], "poisson(40)"),
        ("gamma(shape=0.5, scale=1)", None),
        ("normal(mean=0, sd=1)", 4),
        ("lognormal(mu=0, sigma=1)", "poisson(10000)"),
        ("pareto1(shape=3, minimum=1)", 2),
    ],
)
def test_the_density_of_a_table_adds_up_to_1(loss, count):
    amounts, density, _ = np.array(fx.LOSS_TABLE(loss, count)[1:]).T
    assert density.sum() * (amounts[1] - amounts[0]) == pytest.approx(1, abs=0.015)


def test_table_of_a_rare_loss_shows_the_loss():
    assert column(fx.LOSS_TABLE("exponential(mean=1)", "poisson(1e-5)"), "Amount")[-1] == pytest.approx(3, rel=0.01)


def test_draws_depend_on_the_seed_alone():
    first = fx.LOSS_SAMPLE(GAMMA, 5, "poisson(3)")
    assert first == fx.LOSS_SAMPLE(GAMMA, 5, "poisson(3)", 1) != fx.LOSS_SAMPLE(GAMMA, 5, "poisson(3)", 2)


REAL = {
    "danish_fire.csv": ("Loss", 197),  # the claims of an average year
    "loss_alae.csv": ("Loss", 30),
    "fremtpl2_sev.csv": ("ClaimAmount", 100),
    "datacar_policies.csv": ("claimcst0", 300),
}


@pytest.mark.parametrize("name", REAL)
def test_real_claims_against_plain_simulation(name):
    heading, mean = REAL[name]
    claims, count, rng = np.array(shared_column(name, heading)), f"poisson({mean})", np.random.default_rng(5)
    numbers = rng.poisson(mean, 20_000)
    totals = np.bincount(np.repeat(np.arange(numbers.size), numbers), rng.choice(claims, numbers.sum()), numbers.size)
    premium = fx.PREMIUM_PRINCIPLE("quantile", claims, 0.05, count)
    assert np.mean(totals > premium) == pytest.approx(0.05, abs=4 * math.sqrt(0.05 * 0.95 / totals.size))
    ceded = np.maximum(totals - premium, 0)
    assert fx.LOSS_EXCESS(claims, premium, count) == pytest.approx(ceded.mean(), abs=4 * stats.sem(ceded))


@pytest.mark.parametrize("name", REAL)
def test_real_claims_between_the_totals_of_claims_rounded_down_and_up(name):
    """With few claims the bounds are tight, and the total has thousands of jumps."""
    claims, nodes = np.array(shared_column(name, REAL[name][0])), 2**19
    found = fx.LOSS_QUANTILE(claims, 0.995, "poisson(0.5)")
    step, tilt = 2 * found / nodes, np.exp(-20 * np.arange(nodes) / nodes)
    bounds = []
    for rounding in (np.floor, np.ceil):
        masses = np.bincount(np.minimum(rounding(claims / step), nodes).astype(int), minlength=nodes)[:nodes]
        total = np.fft.irfft(np.exp(0.5 * (np.fft.rfft(masses / claims.size * tilt) - 1))) / tilt
        bounds.append(step * np.argmax(np.cumsum(total) >= 0.995))
    assert bounds[1] - bounds[0] < 2e-5 * found
    assert bounds[0] * (1 - 5e-6) <= found <= bounds[1] * (1 + 5e-6)


def test_a_fit_to_real_claims_can_be_priced():
    claims = shared_column("danish_fire.csv", "Loss")
    shape = len(claims) / np.log(claims).sum()
    layer = fx.DIST_LAYER(fx.DIST_FIT(claims, "pareto1", 1), 20, 30)
    draws = np.clip(stats.pareto.rvs(shape, size=(20_000, 197), random_state=1) - 20, 0, 30).sum(axis=1)
    assert flat(fx.LOSS_CDF(layer, [30, 60, 150], 197)) == pytest.approx(
        [np.mean(draws <= x) for x in (30, 60, 150)], abs=0.012
    )
