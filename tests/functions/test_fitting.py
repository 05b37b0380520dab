import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.losses import loss_from_text
from aktuar_xl.cells.spec_text import parse
from aktuar_xl.core.errors import NoAnswer
from tests.support import column, shared_column

PEERS = {
    "exponential": (lambda mean: stats.expon(scale=mean), (900,)),
    "gamma": (lambda shape, scale: stats.gamma(shape, scale=scale), (2.5, 400)),
    "lognormal": (lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)), (6.5, 0.9)),
    "weibull": (lambda shape, scale: stats.weibull_min(shape, scale=scale), (1.4, 1000)),
    "lomax": (lambda shape, scale: stats.lomax(shape, scale=scale), (2, 1200)),
    "normal": (lambda mean, sd: stats.norm(mean, sd), (1000, 300)),
    "shifted_gamma": (lambda mean, sd, skew: stats.pearson3(skew, mean, sd), (1000, 300, 0.8)),
    "burr": (lambda shape1, shape2, scale: stats.burr12(shape2, shape1, scale=scale), (1.5, 2, 1000)),
    "inverse_gaussian": (lambda mean, shape: stats.invgauss(mean / shape, scale=shape), (1000, 2000)),
}


def fitted(*arguments):
    return list(parse(fx.DIST_FIT(*arguments)).parameters.values())


def draws(family, size=1500):
    build, truth = PEERS[family]
    return build(*truth).rvs(size, random_state=5)


def peer_log_likelihood(family, parameters, claims, truncation, limits):
    law = PEERS[family][0](*parameters)
    known = claims < limits
    return law.logpdf(claims[known]).sum() + law.logsf(claims[~known]).sum() - claims.size * law.logsf(truncation)


def assert_is_the_maximum(family, claims, truncation=None, limits=None):
    """SciPy's densities and a general optimiser, started nearby, must end where we did."""
    ours = np.array(fitted(claims, family, truncation, limits))
    terms = (
        np.asarray(claims),
        truncation or -math.inf,
        np.nan_to_num(math.inf if limits is None else limits, nan=1e99),
    )
    best = optimize.minimize(
        lambda ratios: -peer_log_likelihood(family, ours * ratios, *terms),
        np.full(ours.size, 0.97),
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-7},
    )
    assert best.x == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("family", PEERS)
def test_fit_to_complete_claims(family):
    assert_is_the_maximum(family, draws(family))


@pytest.mark.parametrize("family", PEERS)
def test_fit_to_truncated_and_censored_claims(family):
    claims = draws(family)
    low, high = np.quantile(claims, [0.15, 0.95])
    assert_is_the_maximum(family, np.minimum(claims[claims >= low], high), low, high)


def test_gamma_fit_solves_the_score_equation():
    claims = draws("gamma")
    shape, scale = fitted(claims, "gamma")
    assert math.log(shape) - special.digamma(shape) == pytest.approx(
        math.log(claims.mean()) - np.log(claims).mean(), rel=1e-8
    )
    assert shape * scale == pytest.approx(claims.mean(), rel=1e-9)


def test_pareto1_starts_at_the_smallest_claim():
    assert fitted([2, 4, 8, 10], "pareto1", 1, 10) == pytest.approx([3 / math.log(2 * 4 * 5), 2])


def test_each_claim_may_have_its_own_terms():
    rows = [["Claim", "From", "Limit"], [5, 1, "unlimited"], [None, None, None], [9, None, 9], [4, 4, 20]]
    claims, truncation, limits = ([[row[k]] for row in rows] for k in range(3))
    assert fitted(claims, "exponential", truncation, limits) == pytest.approx([(4 + 9 + 0) / 2])


@pytest.mark.parametrize("family", PEERS)
@settings(max_examples=4)
@given(power=st.integers(-6, 12))
def test_fit_does_not_depend_on_the_currency_unit(family, power):
    claims, unit, levels = draws(family, 200), 10.0**power, np.array([0.1, 0.99])
    plain, scaled = (loss_from_text(fx.DIST_FIT(values, family)) for values in (claims, claims * unit))
    assert scaled.quantile(levels) / unit == pytest.approx(plain.quantile(levels), rel=1e-6)


@pytest.mark.parametrize(
    ("claims", "family", "truncation"),
    [
        (np.linspace(1, 2, 40), "lomax", None),  # lighter than the exponential law, which is its limit
        (stats.pareto(1.1).ppf(np.linspace(0.001, 0.999, 300)), "gamma", 1),
        (stats.pareto(1.1).ppf(np.linspace(0.001, 0.999, 300)), "normal", 1),
        (stats.pareto(1.1).ppf(np.linspace(0.001, 0.999, 300)), "burr", None),
        ([1, 2, 4, 8, 64], "shifted_gamma", 1),
        ([7], "lognormal", None),
        ([7, 7, 7], "weibull", None),
        ([1, 1, 2, 2], "negative_binomial", None),
        ([0, 0, 0, 9], "binomial", None),
    ],
)
def test_no_maximum_is_said(claims, family, truncation):
    with pytest.raises(NoAnswer, match="has no maximum"):
        fx.DIST_FIT(claims, family, truncation)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([3, 0, 5], "gamma"), "claims: row 2, column 1 holds 0. Under gamma"),
        (([3, -1, 5], "exponential"), "claims: row 2, column 1 holds -1"),
        (([3, 1, 5], "gamma", 2), "row 2, column 1 holds 1. That is below the truncation point"),
        (([3, 1, 5], "gamma", None, 4), "row 3, column 1 holds 5. That is above its limit"),
        (([4, 4], "gamma", None, 4), "every claim is at its limit"),
        (([3, 1.5], "poisson"), "row 2, column 1 holds 1.5. To fit a claim count"),
        (([3, 1, 5], "gamma", None, [9, 9]), "limits: the range ends after 2 cells"),
        (([3, 5], "pareto"), "family: pareto has two meanings"),
        (([["Claims"], [None]], "gamma"), "holds no numbers"),
    ],
)
def test_unusable_claims(arguments, message):
    with pytest.raises(AktuarError, match=message):
        fx.DIST_FIT(*arguments)


def test_count_fits():
    rng = np.random.default_rng(3)
    spread, tight = rng.negative_binomial(3, 0.4, 800), rng.binomial(12, 0.4, 800)
    mean, size = fitted(spread, "negative binomial")
    assert mean == fitted(spread, "poisson")[0] == pytest.approx(spread.mean())
    score = (special.digamma(spread + size) - special.digamma(size)).mean()
    assert score == pytest.approx(math.log1p(mean / size), rel=1e-9)
    trials = max(range(tight.max(), 60), key=lambda n: stats.binom.logpmf(tight, n, tight.mean() / n).sum())
    assert fitted(tight, "binomial") == pytest.approx([trials, tight.mean() / trials])


def test_zero_truncated_poisson():
    (mean,) = fitted([1, 1, 1, 2, 2, 3], "poisson", 1)
    assert mean / -math.expm1(-mean) == pytest.approx(10 / 6, rel=1e-8)


@pytest.mark.parametrize(
    ("family", "law"), [("binomial", stats.binom), ("negative_binomial", lambda m, r: stats.nbinom(r, r / (r + m)))]
)
def test_censored_counts(family, law):
    counts = np.minimum(law(12, 0.4).rvs(600, random_state=2), 7)
    first, second = fitted(counts, family, None, 7)

    def height(*parameters):
        return law(*parameters).logpmf(counts[counts < 7]).sum() + (counts == 7).sum() * law(*parameters).logsf(6)

    assert height(first, second) > max(height(first, second * 1.001), height(first, second * 0.999))


def test_table_ranks_every_family_by_aic():
    claims = draws("lognormal")
    table = fx.DIST_FIT_TABLE(claims)
    assert table[0] == ["Distribution", "LogLik", "AIC", "KS", "Note"]
    text, log_likelihood, aic, distance, _ = table[1]
    law = PEERS["lognormal"][0](*parse(text).parameters.values())
    assert log_likelihood == pytest.approx(law.logpdf(claims).sum())
    assert aic == pytest.approx(4 - 2 * log_likelihood)
    assert distance == pytest.approx(stats.kstest(claims, law.cdf).statistic)
    ranked = [value for value in column(table, "AIC") if value != ""]
    assert ranked == sorted(ranked) == column(table, "AIC")[: len(ranked)]
    assert {parse(name).family for name in column(table, "Distribution")} == {*PEERS, "pareto1", "constant"}
    assert all(row[4] for row in table[1:] if row[2] == "")


def test_distance_is_to_the_kaplan_meier_estimate_above_the_truncation_point():
    table = fx.DIST_FIT_TABLE([2, 3, 4, 5], 1, [9, 3, 9, 9])
    distance = next(row[3] for row in table if row[0].startswith("exponential"))
    assert distance == pytest.approx(3 / 4 - math.exp(-3 / (10 / 3)))  # just below 4, where the estimate is still 3/4


@pytest.mark.parametrize("family", ["lognormal", "lomax", "weibull", "burr"])
def test_real_claims(family):
    assert_is_the_maximum(family, shared_column("fremtpl2_sev.csv", "ClaimAmount")[::5])
    limits = np.array([math.nan if limit == "NA" else limit for limit in shared_column("loss_alae.csv", "Limit")])
    assert_is_the_maximum(family, shared_column("loss_alae.csv", "Loss"), None, limits)
    assert_is_the_maximum(family, shared_column("danish_fire.csv", "Loss"), 1)


def test_policies_that_are_mostly_zero():
    costs = shared_column("datacar_policies.csv", "claimcst0")
    with pytest.raises(AktuarError, match="holds 0"):
        fx.DIST_FIT(costs, "lognormal")
    assert_is_the_maximum("inverse_gaussian", [cost for cost in costs if cost])
