"""Ruin at any time, and its bounds, against independent methods."""

import numpy as np
import pytest
import scipy.stats

from aktuar_xl import functions as fx
from tests.core.ruin import references
from tests.support import column, shared_column

ERLANG = [(1.0, 2, 0.5)]
TWO_SCALES = [(0.999, 1, 0.1), (0.001, 1, 900.0)]


def assert_ruin(surpluses, expected, *terms):
    """The promised accuracy, and bounds that hold."""
    expected = np.array(expected)
    found = np.ravel(fx.RUIN_PANJER(list(surpluses), *terms))
    assert found == pytest.approx(expected, abs=1e-6)
    assert found[expected >= 1e-10] == pytest.approx(expected[expected >= 1e-10], rel=1e-3, abs=0)
    table = fx.RUIN_TABLE(list(surpluses), *terms)
    assert column(table, "Probability") == pytest.approx(found, abs=1e-6)
    assert np.all(column(table, "Lower") <= expected + 1e-15)
    assert np.all(column(table, "Upper") >= expected - 1e-15)


@pytest.mark.parametrize(("theta", "unit"), [(1e-7, 1.0), (0.01, 1e-6), (0.2, 1e12), (1e4, 250_000.0)])
@pytest.mark.parametrize("parts", [ERLANG, TWO_SCALES])
def test_phase_type_claims_at_any_loading_and_unit(parts, theta, unit):
    far = np.array([0.3, 3, 22]) / fx.RUIN_ADJUSTMENT(theta, references.erlang_text(parts))
    u = np.array([0, 0.3, *far])
    expected = [references.erlang_ruin(x, theta, parts) for x in u]
    assert_ruin(u * unit, expected, theta, references.erlang_text(parts, unit))


@pytest.mark.parametrize(
    ("below", "above", "barrier"),
    [(0.4, 0.1, 4), (0.05, 0.5, 12), (0, 0.2, 3000), (-0.05, 0.2, 10), (-0.9, 0.1, 100), (0.5, 1e-3, 60), (3, 1, 1e-4)],
)
def test_two_loadings_on_either_side_of_the_barrier(below, above, barrier):
    u = [0, 0.01 * barrier, 0.99 * barrier, barrier, barrier + 0.3, barrier + 1 / above, barrier + 12 / above]
    expected = [references.erlang_ruin(x, below, ERLANG, above, barrier) for x in u]
    assert_ruin(u, expected, below, references.erlang_text(ERLANG), above, barrier)


@pytest.mark.parametrize(("shape", "theta"), [(1.05, 0.2), (1.5, 1e-3), (2.5, 0.2), (6.5, 10)])
def test_power_tails_far_out(shape, theta):
    u = [0.01, 30, 1e4, 1e8]
    expected = [references.transform_ruin(x, theta, references.lomax_ladder(shape, 1)) for x in u]
    assert_ruin(u, expected, theta, f"lomax(shape={shape}, scale=1)")


def test_claims_that_are_nearly_all_tiny():
    u = [1e-6, 1e-3, 1, 30]
    expected = [references.transform_ruin(x, 0.2, references.gamma_ladder(0.001, 1)) for x in u]
    assert_ruin(u, expected, 0.2, "gamma(shape=0.001, scale=1)")


@pytest.mark.parametrize("theta", [0.01, 1, 1000])
@pytest.mark.parametrize("amounts", [[1], [1, 2, 5]])
def test_whole_claims_on_and_off_their_kinks(amounts, theta):
    u = [0, 0.5, 1, 1.0001, 2, 5, 7.3, 12]
    assert_ruin(u, [references.discrete_ruin(x, theta, amounts) for x in u], theta, [*amounts, 0, 0])


LAWS = {
    "lognormal": ("lognormal(mu=0, sigma=1.5)", references.integrated(scipy.stats.lognorm(1.5).sf), np.exp(1.125)),
    "pareto": ("pareto1(shape=1.5, minimum=1)", references.integrated(scipy.stats.pareto(1.5).sf), 3),
    "layer": (
        "layer(loss=lomax(shape=0.8, scale=1), attachment=2, limit=3)",
        lambda x: 5 * ((3 + np.minimum(x, 3)) ** 0.2 - 3**0.2),
        5 * (6**0.2 - 3**0.2),
    ),
    "mixture": (
        "mix(loss1=constant(2), weight1=0.3, loss2=exponential(mean=1), weight2=0.7)",
        lambda x: 0.3 * np.minimum(x, 2) - 0.7 * np.expm1(-x),
        1.3,
    ),
    "constant": ("constant(2)", lambda x: np.minimum(x, 2), 2),
}


@pytest.mark.parametrize("loadings", [(0.2,), (0.3, 0.1, 2), (-0.2, 0.3, 1)])
@pytest.mark.parametrize("name", LAWS)
def test_the_renewal_equation_by_quadrature(name, loadings):
    claims, limited_mean, mean = LAWS[name]
    theta, *barrier = loadings
    expected = references.quadrature_ruin(16, 512, theta, limited_mean, mean, *barrier)
    assert_ruin(np.arange(0, 16.1, 0.25), expected[::8], theta, claims, *barrier)


def test_a_sample_too_large_for_every_claim_to_count_alone():
    losses = np.sort(np.random.default_rng(1).lognormal(size=50_000))

    def limited_mean(x):
        below = np.searchsorted(losses, x)
        return (np.append(0, np.cumsum(losses))[below] + x * (losses.size - below)) / losses.size

    expected = references.quadrature_ruin(32, 2048, 0.1, limited_mean, losses.mean())
    assert_ruin(np.arange(33.0), expected[::64], 0.1, losses)


def test_bounds_are_close():
    table = fx.RUIN_TABLE([1, 10, 50], 0.1, "lognormal(mean=1, sd=2)", 0.2, 20)
    assert np.all(np.subtract(column(table, "Upper"), column(table, "Lower")) < 2e-4)


def test_a_tiny_probability_has_its_digits_or_is_zero():
    assert fx.RUIN_PANJER(1000, 0.1, "exponential(mean=1)") == pytest.approx(np.exp(-1000 / 11) / 1.1, rel=0.01, abs=0)
    assert fx.RUIN_PANJER(1e300, 0.1, "exponential(mean=1)") == 0


def test_danish_fire_losses_against_simulation():
    losses, rng, paths = np.array(shared_column("danish_fire.csv", "Loss")), np.random.default_rng(1), 200_000
    # A ladder height is a uniform part of a claim drawn in proportion to its size, and their number is geometric.
    counts = rng.geometric(0.2 / 1.2, paths) - 1
    heights = rng.choice(losses, counts.sum(), p=losses / losses.sum()) * rng.random(counts.sum())
    lowest = np.bincount(np.repeat(np.arange(paths), counts), heights, paths)
    for u in (10, 100, 500):
        share = np.mean(lowest > u)
        assert fx.RUIN_PANJER(u, 0.2, losses) == pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / paths))
    assert np.mean(lowest > fx.RUIN_CAPITAL(0.01, 0.2, losses)) == pytest.approx(0.01, abs=4 * np.sqrt(0.01 / paths))
