"""Ruin before a horizon, against independent methods."""

import numpy as np
import pytest

from aktuar_xl import functions as fx
from tests.core.ruin import references
from tests.support import shared_column


def finite(u, theta, claims, time):
    return np.ravel(fx.RUIN_FINITE(u, theta, claims, 4, time / 4))


@pytest.mark.parametrize("time", [1e-3, 3, 19, 21, 1e3, 1e8])
@pytest.mark.parametrize("theta", [-0.3, 0, 0.2, 50])
def test_exponential_claims(theta, time):
    u = np.array([0, 0.7, 10])
    expected = [references.exponential_finite_ruin(x, theta, time) for x in u]
    assert finite(2e5 * u, theta, "exponential(mean=2e5)", time) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("time", [0.5, 4, 60])
@pytest.mark.parametrize("theta", [-0.9, -0.3, 0, 2])
@pytest.mark.parametrize("amounts", [[1], [0, 1, 2, 5]])
def test_whole_claims(amounts, theta, time):
    u = [0, 0.3, 1, 5.5, 18]
    expected = [references.whole_finite_ruin(x, theta, amounts, time) for x in u]
    assert finite(u, theta, amounts, time) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("time", "u"), [(4, 2), (100, 30)])
def test_nearly_whole_claims_keep_their_sawtooth(time, u):
    claims = [amount * (1 + shift) for amount in (3, 3, 3, 7) for shift in (-1e-8, 1e-8)]
    assert finite(u, 0, claims, time) == pytest.approx(references.whole_finite_ruin(u, 0, [3, 3, 3, 7], time), abs=1e-5)


@pytest.mark.parametrize(
    "claims",
    [
        "lomax(shape=1.3, scale=0.3)",
        "pareto1(shape=1.3, minimum=1)",
        "lognormal(mean=1, sd=4)",
        "layer(loss=lognormal(mu=0, sigma=1), attachment=0, limit=2)",
        np.random.default_rng(1).lognormal(size=1000),
    ],
    ids=["lomax", "pareto", "lognormal", "layer", "data"],
)
def test_the_two_methods_meet(claims):
    """Seal's formulas serve up to 20 expected claims, and the Laplace inversion beyond."""
    u = [0, 2, 15]
    assert finite(u, 0.1, claims, 20) == pytest.approx(finite(u, 0.1, claims, 20 + 1e-9), abs=4e-6)


def assert_simulated(u, theta, claims, mean, draw, time, paths=100_000):
    share, error = references.simulated_ruin(u, (1 + theta) * mean, draw, time, paths)
    assert finite(u, theta, claims, time) == pytest.approx(share, abs=4 * error)


@pytest.mark.parametrize("time", [5, 50])
def test_a_heavy_tail_against_simulation(time):
    assert_simulated(5, 0.1, "lomax(shape=1.5, scale=1)", 2, lambda rng, size: rng.pareto(1.5, size), time)


def test_claims_too_small_to_matter():
    expected = fx.RUIN_FINITE(0, 0.1, "constant(1)", 1, 5)
    assert fx.RUIN_FINITE(0, 0.1, [1e-300, 1e150], 1, 10) == pytest.approx(expected, abs=1e-5)


def test_small_claims_with_a_rare_total_loss_against_simulation():
    def draw(rng, size):
        return np.where(rng.random(size) < 0.001, 1000, rng.exponential(size=size))

    claims = "mix(loss1=constant(1000), weight1=0.001, loss2=exponential(mean=1), weight2=0.999)"
    assert_simulated(6, 0.05, claims, 1.999, draw, 1000, 20_000)


def test_a_year_of_danish_fire_losses_against_simulation():
    losses = np.array(shared_column("danish_fire.csv", "Loss"))
    assert_simulated(100, 0.1, losses, losses.mean(), lambda rng, size: rng.choice(losses, size), 197)
