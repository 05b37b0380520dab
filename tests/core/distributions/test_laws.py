"""Every kind of claim size against SciPy's own distributions, plain quadrature and its own identities."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from aktuar_xl import AktuarError
from aktuar_xl.cells.losses import loss_from_text
from aktuar_xl.core.distributions.empirical import Empirical

PEERS = {
    "exponential(mean=3)": stats.expon(scale=3),
    "exponential(rate=4)": stats.expon(scale=0.25),
    "gamma(shape=0.4, scale=7)": stats.gamma(0.4, scale=7),
    "gamma(shape=30, rate=2)": stats.gamma(30, scale=0.5),
    "lognormal(mu=1, sigma=0.8)": stats.lognorm(0.8, scale=math.e),
    "weibull(shape=0.6, scale=2)": stats.weibull_min(0.6, scale=2),
    "weibull(shape=2, scale=1.2)": stats.weibull_min(2, scale=1.2),
    "weibull(shape=20, scale=5)": stats.weibull_min(20, scale=5),
    "lomax(shape=5.5, scale=9)": stats.lomax(5.5, scale=9),
    "pareto1(shape=4.5, minimum=2)": stats.pareto(4.5, scale=2),
    "normal(mean=2, sd=3)": stats.norm(2, 3),
    "shifted_gamma(mean=1, sd=2, skew=0.5)": stats.pearson3(0.5, 1, 2),
    "burr(shape1=2, shape2=3, scale=4)": stats.burr12(3, 2, scale=4),
    "inverse_gaussian(mean=2, shape=3)": stats.invgauss(2 / 3, scale=3),
}
NO_MEAN = ["lomax(shape=1, scale=2)", "pareto1(shape=0.7, minimum=3)", "burr(shape1=0.5, shape2=2, scale=3)"]
BUILT = [
    "layer(loss=lomax(shape=0.8, scale=15), attachment=10, limit=20)",
    "layer(loss=normal(mean=2, sd=3), attachment=0)",
    "layer(loss=gamma(shape=2, scale=3), attachment=4)",
    "layer(loss=pareto1(shape=2, minimum=5), attachment=1, limit=30)",
    "mix(loss1=exponential(mean=1), weight1=0.9, loss2=gamma(shape=9, scale=4), weight2=0.1)",
    "mix(loss1=constant(value=0), weight1=0.3, loss2=constant(value=2), weight2=0.2, loss3=weibull(shape=2, scale=3),"
    " weight3=0.5)",
]
LEVELS = np.array([1e-6, 0.01, 0.3, 0.5, 0.8, 0.99, 0.999999])


def area(function, low, high, law):
    points = np.unique(np.clip([low, high, *law.quantile(LEVELS), *law.atoms.amounts, *law.support], low, high))
    pieces = itertools.pairwise(points)
    return sum(
        integrate.quad(lambda x: float(function(np.array(x))), a, b, epsabs=0, epsrel=1e-10)[0] for a, b in pieces
    )


@pytest.mark.parametrize("text", PEERS)
def test_family_agrees_with_scipy(text):
    law, peer = loss_from_text(text), PEERS[text]
    x = peer.ppf(LEVELS)
    assert law.quantile(LEVELS) == pytest.approx(x, rel=1e-8)
    assert law.isf(LEVELS) == pytest.approx(peer.isf(LEVELS), rel=1e-8)
    for ours, theirs in [(law.cdf, peer.cdf), (law.sf, peer.sf), (law.pdf, peer.pdf)]:
        assert ours(x) == pytest.approx(theirs(x), rel=1e-8, abs=0)
    moments = (law.mean, law.variance, law.skewness, law.excess_kurtosis)
    assert moments == pytest.approx([float(m) for m in peer.stats("mvsk")], rel=1e-8)


@pytest.mark.parametrize("text", [*PEERS, *BUILT])
def test_excess_is_the_area_under_the_survival_function(text):
    law = loss_from_text(text)
    for x in [-1.0, *law.quantile(LEVELS[1:-1])]:
        expected = area(law.sf, x, math.inf, law)
        assert law.excess(np.array(x)) == pytest.approx(expected, rel=1e-8)
        assert law.limited_mean(np.array(x)) == pytest.approx(law.mean - expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("text", NO_MEAN)
def test_limited_mean_exists_where_the_mean_does_not(text):
    law = loss_from_text(text)
    for x in (0.5, 4.0, 1e3):
        assert law.limited_mean(np.array(x)) == pytest.approx(area(law.sf, 0, x, law), rel=1e-9)
    assert law.excess(np.array(1.0)) == math.inf
    with pytest.raises(AktuarError, match="infinite mean"):
        law.cumulant(1)


def test_burr_limited_mean_far_out():
    law = loss_from_text("burr(shape1=0.5, shape2=2, scale=3)")
    assert law.limited_mean(np.array([1e-30, 1e30])) == pytest.approx(
        [1e-30, 3 * math.asinh(1e30 / 3)], rel=1e-12, abs=0
    )


@pytest.mark.parametrize("text", BUILT)
def test_moments_of_layers_and_mixtures(text):
    law = loss_from_text(text)
    m1, m2, m3, m4 = (area(lambda x, k=k: k * x ** (k - 1) * law.sf(x), 0, math.inf, law) for k in (1, 2, 3, 4))
    fourth = m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4
    assert law.cumulants == pytest.approx((m1, m2 - m1**2, m3 - 3 * m2 * m1 + 2 * m1**3, fourth), rel=1e-7)


@pytest.mark.parametrize("shape", [2.001, 2.05, 2.5, 9])
def test_unlimited_layer_of_a_lomax_law_is_a_lomax_law_again(shape):
    law = loss_from_text(f"layer(loss=lomax(shape={shape}, scale=10), attachment=30)")
    reached = 4.0**-shape
    mean = reached * 40 / (shape - 1)
    assert law.variance == pytest.approx(reached * 2 * 40**2 / (shape - 1) / (shape - 2) - mean**2, rel=1e-8)


def test_a_thin_or_remote_layer_keeps_its_digits():
    thin = loss_from_text("layer(loss=exponential(mean=1), attachment=1, limit=1e-9)")
    remote = loss_from_text("layer(loss=exponential(mean=1), attachment=100, limit=1)")
    assert thin.mean == pytest.approx(-math.exp(-1) * math.expm1(-1e-9), rel=1e-12, abs=0)
    assert remote.mean == pytest.approx(math.exp(-100) - math.exp(-101), rel=1e-12, abs=0)
    assert remote.variance == pytest.approx(2 * math.exp(-100) * (1 - 2 / math.e), rel=1e-10, abs=0)


@pytest.mark.parametrize("text", [text for text in [*PEERS, *BUILT] if loss_from_text(text).mgf_limit > 0])
@pytest.mark.parametrize("share", [1e-9, 0.5])
def test_exponential_moments(text, share):
    law = loss_from_text(text)
    t = share * min(law.mgf_limit, 1)
    low, high = max(law.support[0], -60), float(law.isf(np.array(1e-60)))
    amounts, masses = law.atoms

    def mean_of(function):
        return area(lambda x: function(x) * law.pdf(x), low, high, law) + function(amounts) @ masses

    gain = mean_of(lambda x: np.expm1(t * x))
    assert law.cgf(t) == pytest.approx(math.log1p(gain), rel=1e-7, abs=0)
    assert law.tilted_mean(t) == pytest.approx(mean_of(lambda x: x * np.exp(t * x)) / (1 + gain), rel=1e-7)


def test_exponential_moments_do_not_overflow():
    capped = loss_from_text("layer(loss=exponential(mean=1), attachment=0, limit=5000)")
    assert capped.cgf(2) == pytest.approx(5000 + math.log(2), rel=1e-12)
    assert capped.tilted_mean(2) == pytest.approx(4999.5, rel=1e-10)
    rayleigh = loss_from_text("weibull(shape=2, scale=1)")
    assert rayleigh.cgf(3000) == pytest.approx(1500**2 + math.log(3000 * math.sqrt(math.pi)), rel=1e-12)
    assert Empirical(np.array([0, 1e9])).cgf(1) == pytest.approx(1e9 - math.log(2), rel=1e-15)


@pytest.mark.parametrize("t", [0.9, 0.99999])
def test_exponential_moment_of_a_layer_near_its_limit(t):
    law = loss_from_text("layer(loss=exponential(mean=1), attachment=2)")
    moment = 1 + math.exp(-2) * t / (1 - t)
    assert law.cgf(t) == pytest.approx(math.log(moment), rel=1e-9)
    assert law.tilted_mean(t) == pytest.approx(math.exp(-2) / (1 - t) ** 2 / moment, rel=1e-9)
    assert law.cgf(1) == math.inf


def test_gamma_tail_beyond_underflow():
    expected = mpmath.log(mpmath.gammainc(2.5, 900, mpmath.inf, regularized=True))
    assert loss_from_text("gamma(shape=2.5, scale=1)").log_sf(np.array(900.0)) == pytest.approx(
        float(expected), rel=1e-13
    )


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull", "lomax", "pareto1", "normal", "inverse_gaussian"])
@given(mean=st.floats(1e-6, 1e12), variation=st.floats(1.01, 20))
def test_two_parameter_families_take_mean_and_sd(family, mean, variation):
    law = loss_from_text(f"{family}(mean={mean!r}, sd={mean * variation!r})")
    assert (law.mean, law.sd) == pytest.approx((mean, mean * variation), rel=1e-10, abs=0)


@pytest.mark.parametrize("text", [*PEERS, *NO_MEAN, *BUILT])
@given(level=st.floats(1e-9, 1 - 1e-9))
def test_quantile_and_cdf_invert_each_other(text, level):
    law = loss_from_text(text)
    x = law.quantile(np.array(level))
    nudge = 1e-9 * abs(x) + 1e-300
    assert law.cdf(x - nudge) <= level * (1 + 1e-12)
    assert law.cdf(x + nudge) >= level * (1 - 1e-12)


@pytest.mark.parametrize("text", [*PEERS, *NO_MEAN, *BUILT])
def test_ends_of_the_support(text):
    law = loss_from_text(text)
    ends = np.array([-math.inf, math.inf])
    assert tuple(law.quantile(np.array([0.0, 1.0]))) == tuple(law.isf(np.array([1.0, 0.0]))) == law.support
    assert (law.cdf(ends).tolist(), law.sf(ends).tolist(), law.pdf(ends).tolist()) == ([0, 1], [1, 0], [0, 0])


@pytest.mark.parametrize("text", [*PEERS, *BUILT])
def test_draws_follow_the_law(text):
    law = loss_from_text(text)
    x = law.quantile(LEVELS)
    draws = law.sample(20_000, np.random.default_rng(1))
    assert (draws[:10_000, None] <= x).mean(axis=0) == pytest.approx(law.cdf(x), abs=0.02)


def test_layers_of_layers_and_of_mixtures():
    lower = "layer(loss=exponential(mean=4), attachment=1, limit=5)"
    inner = f"mix(loss1=constant(value=9), weight1=0.5, loss2={lower}, weight2=0.5)"
    law = loss_from_text(f"layer(loss={inner}, attachment=2, limit=6)")
    assert law.mean == pytest.approx(3 + 2 * (math.exp(-3 / 4) - math.exp(-6 / 4)), rel=1e-12)


def test_quantile_of_a_mixture_on_a_step_is_its_lower_end():
    law = loss_from_text(
        "mix(loss1=constant(value=1), weight1=0.7, loss2=constant(value=2), weight2=0.2,"
        " loss3=pareto1(shape=2, minimum=50), weight3=0.1)"
    )
    assert law.quantile(np.array([0.7, 0.7001, 0.9, 0.975])) == pytest.approx([1, 2, 2, 100], rel=1e-12)


@given(st.lists(st.integers(-5, 20), min_size=1, max_size=30), st.integers(1, 99), st.floats(-8, 25))
def test_observed_amounts(values, percent, x):
    data = np.array(values, dtype=float)
    law = Empirical(data)
    expected = sorted(values)[-(-percent * len(values) // 100) - 1]
    assert law.quantile(np.array(percent / 100)) == law.isf(np.array(1 - percent / 100)) == expected
    assert law.cdf(np.array(x)) == pytest.approx((data <= x).mean())
    assert law.excess(np.array(x)) == pytest.approx(np.maximum(data - x, 0).mean())
    assert law.limited_mean(np.array(x)) == pytest.approx(np.minimum(data, x).mean())
    assert (law.mean, law.variance) == pytest.approx((data.mean(), data.var()))
