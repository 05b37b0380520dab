import numpy as np
import pytest

from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.chain_ladder import chain_ladder
from aktuar_xl.core.reserving.models import convergence, csr_chains
from aktuar_xl.core.reserving.models.csr import ChangingSettlement
from aktuar_xl.core.reserving.models.csr_levels import LogAmounts, condition
from aktuar_xl.core.reserving.triangle import Triangle
from tests.core.reserving.models.samples import TAYLOR_ASHE, draws, square, upper

CSR = ChangingSettlement()


def covariance(origin, age, last_age, gamma, variances):
    """Of the log amounts in the given cells, straight from the model's definition. One matrix for each gamma."""
    speed = (1 - gamma[:, None]) ** origin
    same_alpha = np.equal.outer(origin, origin) & (origin > 0)
    same_beta = np.equal.outer(age, age) & (age < last_age)
    shared = 10 * (1 + same_alpha + same_beta * speed[:, :, None] * speed[:, None, :])
    return shared + variances[:, age, None] * np.eye(len(age))


def log_normal_density(covariances, values):
    return -(np.linalg.slogdet(covariances)[1] + np.linalg.solve(covariances, values) @ values) / 2


def test_evidence_is_that_of_the_dense_normal_law():
    rng = np.random.default_rng(0)
    seen = ~np.isnan(upper(np.ones((6, 5))))
    seen[1, 2] = False
    values = rng.normal(size=seen.shape) * seen
    gamma, variances = np.array([-0.1, 0, 0.03, 0.2]), np.tile([0.5, 0.1, 0.01, 1e-3, 1e-4], (4, 1))
    ours = condition(LogAmounts(values, seen * 1.0, np.arange(6.0)), gamma, variances).evidence
    dense = log_normal_density(covariance(*seen.nonzero(), 4, gamma, variances), values[seen])
    assert ours - ours[0] == pytest.approx(dense - dense[0], abs=1e-6)


def test_chains_agree_with_importance_sampling_from_the_prior():
    rng = np.random.default_rng(5)
    premiums = np.array([900, 1000, 1200, 1100, 1500.0])
    cumulative = upper(np.array([0.2, 0.5, 0.7]) * premiums[:, None] * rng.lognormal(0, 0.4, (5, 3)))
    origin, age = (~np.isnan(cumulative)).nonzero()
    values = np.log(cumulative[origin, age] / premiums[origin]) + 0.4

    size = 60_000
    variances = rng.uniform(1e-5, 1, (size, 3)).cumsum(axis=1)[:, ::-1]
    joint = covariance(np.append(origin, [3, 4]), np.append(age, [2, 2]), 2, rng.normal(0, 0.05, size), variances)
    past, cross, future = joint[:, :-2, :-2], joint[:, :-2, -2:], joint[:, -2:, -2:]
    weights = np.exp(log_normal_density(past, values))
    regression = np.linalg.solve(past, cross)
    noise = np.linalg.cholesky(future - cross.mT @ regression) @ rng.normal(size=(size, 2, 1))
    totals = np.exp(values @ regression + noise[..., 0] - 0.4) @ premiums[3:] - cumulative[3, 1] - cumulative[4, 0]

    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    quantiles = np.quantile(draws(CSR, cumulative, 40_000, premiums)[-1], levels)
    assert [weights[totals <= q].sum() / weights.sum() for q in quantiles] == pytest.approx(levels, abs=0.015)


def test_faster_settlement_is_not_taken_for_more_claims():
    rng = np.random.default_rng(2)
    betas = np.log([0.3, 0.55, 0.7, 0.82, 0.9, 0.95, 0.98, 1])
    full = 1000 * np.exp(betas * 0.9 ** np.arange(8)[:, None] + rng.normal(0, 0.004, (8, 8)))
    truth = full[:, -1].sum() - np.fliplr(full).trace()
    totals = draws(CSR, upper(full))[-1]
    low, high = np.quantile(totals, [0.05, 0.95])
    assert low < truth < high < chain_ladder(Triangle.of(upper(full))).reserves.sum()


def test_premiums_hardly_matter_where_the_data_are_good():
    bare, given = draws(CSR, TAYLOR_ASHE)[-1], draws(CSR, TAYLOR_ASHE, premiums=np.full(10, 8e6))[-1]
    assert np.quantile(bare, [0.1, 0.5, 0.9]) == pytest.approx(np.quantile(given, [0.1, 0.5, 0.9]), rel=0.02)


def test_amounts_that_stand_still_have_a_posterior():
    cumulative = square(10)
    cumulative[:, 2:] = cumulative[:, 2:3]
    reserves = draws(CSR, upper(cumulative))
    low, high = np.quantile(reserves[1:8], [0.25, 0.75], axis=1) / cumulative[1:8, 2]
    assert ((low > -0.02) & (low < 0) & (high > 0) & (high < 0.02)).all()


def test_a_zero_stays_out_of_the_fit_and_an_empty_origin_has_no_reserve():
    zeroed, holed = TAYLOR_ASHE.copy(), TAYLOR_ASHE.copy()
    zeroed[3, 0] = zeroed[9, 0] = 0
    holed[3, 0] = holed[9, 0] = np.nan
    reserves = draws(CSR, zeroed, 100)
    assert (reserves == draws(CSR, holed, 100)).all()
    assert not reserves[9].any()


@pytest.mark.parametrize(
    ("cell", "message"), [((0, 9), "no amount at the last age, 10, is above 0"), ((5, 4), "origin 6 has had claims")]
)
def test_a_latest_amount_without_a_logarithm_is_refused(cell, message):
    cumulative = TAYLOR_ASHE.copy()
    cumulative[cell] = -5
    with pytest.raises(NoAnswer, match=message):
        draws(CSR, cumulative)


def test_origins_that_share_no_age_are_refused():
    cumulative = np.full((6, 6), np.nan)
    cumulative[:3, 3:], cumulative[3:, :3] = square(3) + 1e6, square(3, seed=1)
    with pytest.raises(NoAnswer, match="share ages"):
        draws(CSR, cumulative)


def test_a_missing_premium_is_refused():
    with pytest.raises(BadInput, match="origin 10 has claims"):
        draws(CSR, TAYLOR_ASHE, premiums=np.append(np.ones(9), np.nan))


def test_it_runs_longer_until_it_has_enough_independent_draws(monkeypatch):
    thinnings, run = [], csr_chains._run
    monkeypatch.setattr(csr_chains, "_run", lambda *args: thinnings.append(args[-1]) or run(*args))
    monkeypatch.setattr(csr_chains, "LEAST_EFFECTIVE_DRAWS", 10**6)
    monkeypatch.setattr(csr_chains, "_MOST_DOUBLINGS", 2)
    with pytest.raises(NoAnswer, match="did not converge"):
        draws(CSR, upper(square(4)), seed=99)
    assert thinnings == [1, 2, 4]


def autoregression(correlation, steps=400):
    noise = np.random.default_rng(1).normal(size=(steps, 400))
    for step in range(1, steps):
        noise[step] = correlation * noise[step - 1] + np.sqrt(1 - correlation**2) * noise[step]
    return noise[None]


def test_effective_size_is_that_of_an_autoregression():
    assert convergence.effective_size(autoregression(0.8))[0] == pytest.approx(400 * 400 / 9, rel=0.2)


def test_the_check_sees_drift_and_chains_that_disagree():
    traces = autoregression(0.5)
    assert convergence.have_settled(traces)
    assert not convergence.have_settled(traces + np.linspace(0.3, 0, 400)[:, None])
    assert not convergence.have_settled(traces + 4 * (np.arange(400) < 40))
