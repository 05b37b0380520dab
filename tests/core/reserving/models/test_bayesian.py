import numpy as np
import pytest

from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.models.bayesian import BayesianChainLadder, PriorOnly, Scollnik
from tests.core.reserving.models.samples import TAYLOR_ASHE, draws, square, upper


def gibbs(cumulative, weights, shared_centre):
    """The stated model by its full conditionals, with 4,000 chains. It returns total reserves."""
    rng = np.random.default_rng(3)
    ratios = cumulative[:, 1:] / cumulative[:, :-1]
    past = ~np.isnan(ratios)
    values, w = np.nan_to_num(ratios), past * weights[:, None]
    centre = np.nansum(cumulative[:, 1:], axis=0) / np.where(past, cumulative[:, :-1], 0).sum(axis=0)
    latest, steps, chains = np.nanmax(cumulative, axis=1), past.shape[1], 4000
    tau, tau_theta, totals = np.ones((chains, 1)), np.ones((chains, 1)), []
    for sweep in range(150):
        precision = tau_theta + tau * w.sum(axis=0)
        theta = rng.normal((tau_theta * centre + tau * (w * values).sum(axis=0)) / precision, precision**-0.5)
        if shared_centre:
            precision = 0.001 + steps * tau_theta
            centre = rng.normal((0.001 + tau_theta * theta.sum(axis=1, keepdims=True)) / precision, precision**-0.5)
        misfit = (w * (values - theta[:, None]) ** 2).sum(axis=(1, 2))[:, None]
        tau = rng.gamma(0.001 + past.sum() / 2, 1 / (0.001 + misfit / 2))
        tau_theta = rng.gamma(0.001 + steps / 2, 1 / (0.001 + ((theta - centre) ** 2).sum(axis=1, keepdims=True) / 2))
        if sweep >= 100 and sweep % 5 == 0:
            future = rng.normal(theta[:, None], (tau * weights)[:, :, None] ** -0.5, (chains, *past.shape))
            totals.append((np.where(past, 1, future).prod(axis=2) - 1) @ latest)
    return np.concatenate(totals)


@pytest.mark.parametrize("model", [BayesianChainLadder(), Scollnik()])
@pytest.mark.parametrize("premiums", [None, np.array([1, 5, 2, 9, 4, 1, 3.0]) * 1e6], ids=["equal", "premiums"])
def test_the_grid_agrees_with_a_gibbs_sampler(model, premiums):
    cumulative = upper(square(7))
    weights = np.ones(7) if premiums is None else premiums / premiums.mean()
    ours, theirs = draws(model, cumulative, 40_000, premiums)[-1], gibbs(cumulative, weights, model == Scollnik())
    levels = [0.01, 0.1, 0.5, 0.9, 0.99]
    assert np.quantile(ours, levels) == pytest.approx(np.quantile(theirs, levels), abs=0.1 * theirs.std())
    assert ours.std() == pytest.approx(theirs.std(), rel=0.03)


def test_prior_only_gives_table_3_of_the_paper():
    errors = draws(PriorOnly(0.001), TAYLOR_ASHE, 50_000).std(axis=1)
    assert errors == pytest.approx([0, 5247, 7284, 8777, 9221, 10428, 12907, 15863, 13847, 12360, 33093], rel=0.04)


def test_prior_only_without_spread_is_the_chain_ladder():
    assert draws(PriorOnly(0), TAYLOR_ASHE, 3)[-1] == pytest.approx(18_680_856, abs=1)


def test_ratios_that_never_vary_still_have_a_posterior():
    totals = draws(BayesianChainLadder(), upper(np.outer(np.arange(1, 9), [1, 2, 3, 4, 4, 4, 4, 4.0])))[-1]
    assert totals.mean() == pytest.approx(6 + 14 + 24, rel=0.01)


def test_one_ratio_at_each_age_is_refused():
    with pytest.raises(NoAnswer, match="no age has two link ratios"):
        draws(BayesianChainLadder(), [[1, 2, 3], [2, np.nan, np.nan]])


def test_a_premium_of_zero_cannot_be_a_weight():
    with pytest.raises(BadInput, match="origin 3 has claims, but no premium above 0"):
        draws(BayesianChainLadder(), upper(square(4)), premiums=np.array([1, 1, 0, 1.0]))
