import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from aktuar_xl import functions as fx
from aktuar_xl.cells.losses import loss_from_text
from aktuar_xl.core.distributions.counts import Binomial, NegativeBinomial, Poisson
from aktuar_xl.core.distributions.totals.atoms import common_span
from aktuar_xl.core.distributions.totals.panjer import recursion
from aktuar_xl.core.distributions.totals.total import total
from aktuar_xl.core.errors import BadInput, NoAnswer
from tests.core.distributions.totals import references as known
from tests.support import flat

GAMMA = "gamma(shape=2, scale=500)"

CASES = [
    known.Gammas(2, 500, known.poisson(0.1)),
    known.Gammas(2, 1e-6, known.poisson(100_000)),
    known.Gammas(0.1, 1e12, known.negative_binomial(7, 0.3)),
    known.Gammas(2, 500, known.negative_binomial(3000, 5)),
    known.Gammas(2, 500, known.binomial(40, 0.999)),
    known.Gammas(1e6, 1, known.fixed(3)),
    known.Gammas(1e6, 1, known.poisson(300)),  # a comb, which coarse grids agree in missing
    known.Normals(1, 3, known.poisson(7)),
    known.Normals(-5, 1, known.fixed(100)),
    known.Normals(100, 2, known.poisson(1)),
    known.Amounts(known.WITH_REFUNDS, 20),
    known.Amounts(known.IRRATIONAL, 2),
    known.Amounts([1000.0, 3000.0], 100_000),
    known.Spiked(0.5, 2, 300, 3),
    known.Capped(1, known.poisson(1)),
    known.Capped(2, known.fixed(3)),
]


@pytest.mark.parametrize("case", CASES, ids=repr)
def test_quantiles_and_tvar_match_the_exact_law(case):
    levels = [0.02, 0.6, 0.95, 0.9999]
    found = flat(fx.LOSS_QUANTILE(case.loss, levels, case.count))
    exact = list(map(case.quantile, levels, found))
    assert found == pytest.approx(exact, rel=1e-5, abs=0)
    assert flat(fx.LOSS_TVAR(case.loss, levels, case.count)) == pytest.approx(
        list(map(case.tvar, levels, exact)), rel=1e-5, abs=0
    )


@pytest.mark.parametrize("case", CASES, ids=repr)
def test_cdf_and_stop_loss_premium_match_the_exact_law(case):
    amounts = flat(fx.LOSS_QUANTILE(case.loss, [0.3, 0.99], case.count))
    assert flat(fx.LOSS_CDF(case.loss, amounts, case.count)) == pytest.approx(
        [1 - case.sf(x) for x in amounts], abs=1e-6
    )
    assert flat(fx.LOSS_EXCESS(case.loss, amounts, case.count)) == pytest.approx(
        list(map(case.excess, amounts)), rel=1e-5, abs=1e-9 * abs(amounts[1])
    )


@pytest.mark.parametrize(
    "case", [known.Amounts(known.NEARLY_ROUND, 20), known.Amounts(known.ONE_HUGE, 20)], ids=["nearly round", "one huge"]
)
def test_atoms_too_many_to_list_are_still_placed(case):
    assert fx.LOSS_QUANTILE(case.loss, 0.99, case.count) == pytest.approx(case.quantile(0.99), rel=1e-5)


def test_a_level_that_an_unlisted_atom_just_reaches():
    claims = np.random.default_rng(3).lognormal(10, 1, 1000)
    pairs = np.sort(np.add.outer(claims, claims).ravel())
    assert fx.LOSS_QUANTILE(claims, 0.995, 2) == pytest.approx(pairs[995_000 - 1], rel=1e-5)


def test_cdf_takes_in_the_whole_of_an_atom_that_is_not_listed():
    case = known.Amounts(known.NEARLY_ROUND, 40)
    assert case.sf(89_999.99) - case.sf(90_000) > 0.005
    assert fx.LOSS_CDF(case.loss, 90_000, case.count) == pytest.approx(1 - case.sf(90_000), abs=1e-6)


@pytest.mark.parametrize(("shape", "mean", "level"), [(0.5, 100, 0.9999), (0.9, 0.1, 0.95), (1.1, 3000, 0.995)])
def test_the_heaviest_tails_match_laplace_inversion(shape, mean, level):
    case = known.Lomaxes(shape, mean)
    found = fx.LOSS_QUANTILE(case.loss, level, case.count)
    assert found == pytest.approx(case.quantile(level, found), rel=1e-5)


def test_cdf_jumps_at_multiples_of_a_limit():
    case = known.Capped(1, known.poisson(2))
    amounts = [-1e-9, 0, 1 - 1e-9, 1, 2 - 1e-9, 2]
    assert flat(fx.LOSS_CDF(case.loss, amounts, case.count)) == pytest.approx(
        [1 - case.sf(x) for x in amounts], abs=1e-6
    )


@pytest.mark.parametrize("method", ["fft", "panjer"])
@pytest.mark.parametrize("mean", [0.1, 745, 100_000])
def test_unit_claims_give_the_count_itself(mean, method):
    levels = [0.001, 0.5, 0.995, 0.9999]
    assert flat(fx.LOSS_QUANTILE("constant(value=1)", levels, f"poisson({mean})", method)) == list(
        stats.poisson.ppf(levels, mean)
    )


@pytest.mark.parametrize("method", ["fft", "panjer"])
def test_a_level_that_an_atom_just_reaches_gives_that_atom(method):
    assert flat(fx.LOSS_QUANTILE([0.1, 0.2], [0.25, 0.75, 0.7500001], 2, method)) == pytest.approx([0.2, 0.3, 0.4])
    assert fx.LOSS_CDF([0.1, 0.2], 0.3, 2) == pytest.approx(0.75)


@pytest.mark.parametrize(
    "count",
    [known.poisson(3), known.poisson(5000), known.negative_binomial(50, 2), known.binomial(30, 0.3), known.fixed(9)],
    ids=lambda count: str(count[0]),
)
def test_panjer_matches_the_exact_law(count):
    case = known.Gammas(2, 500, count)
    found = fx.LOSS_QUANTILE(case.loss, 0.999, case.count, "panjer")
    assert found == pytest.approx(case.quantile(0.999, found), rel=1e-5)


def test_the_blocked_recursion_is_the_plain_one():
    masses = np.random.default_rng(1).dirichlet(np.ones(150))
    a, b, plain = 0.6, 1.2, [0.01]
    for k in range(1, 700):
        j = np.arange(1, min(k, 149) + 1)
        plain.append((a + b * j / k) * masses[j] @ np.array(plain)[k - j] / (1 - a * masses[0]))
    assert recursion(masses, a, b, 0.01, 700) == pytest.approx(plain, rel=1e-11)


def test_panjer_names_negative_claims_as_the_obstacle():
    with pytest.raises(NoAnswer, match=r"method: .*can be negative. Use fft"):
        fx.LOSS_QUANTILE([-1, 2, 5], 0.9, "poisson(3)", "panjer")


def test_a_level_beyond_the_noise_is_refused():
    with pytest.raises(NoAnswer, match="less extreme level"):
        fx.LOSS_QUANTILE(GAMMA, 1 - 1e-15, "poisson(10)")


def test_amounts_at_the_edge_of_the_floats_are_refused():
    with pytest.raises(NoAnswer, match="Check their units"):
        fx.LOSS_EXCESS([-1.7e308, -41, 1], 0.8, "binomial(trials=3, prob=0.4)")


def test_a_simulation_beyond_the_budget_is_refused():
    with pytest.raises(BadInput, match=r"n_sims: .*work budget"):
        fx.LOSS_QUANTILE(GAMMA, 0.9, "poisson(1e9)", "simulation")


def test_amounts_far_outside_the_total_need_no_precision():
    assert flat(fx.LOSS_CDF(GAMMA, [-1e300, 1e-9, 1e9, 1e300], "poisson(1000)")) == pytest.approx(
        [0, 0, 1, 1], abs=1e-12
    )
    assert flat(fx.LOSS_EXCESS(GAMMA, [-5, 0, 1e8], "poisson(1000)")) == pytest.approx([1e6 + 5, 1e6, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("amounts", "span"),
    [([0.1, 0.25, 7], 0.05), ([1 / 3, 5 / 3], 1 / 3), ([-600, 1500], 300), ([1, math.pi, math.e], 0)],
)
def test_common_span(amounts, span):
    assert common_span(np.array(amounts)) == pytest.approx(span, rel=1e-14)


@pytest.mark.parametrize(
    ("count", "law"),
    [
        (Poisson(4), stats.poisson(4)),
        (NegativeBinomial(4, 2), stats.nbinom(2, 1 / 3)),
        (Binomial(9, 0.4), stats.binom(9, 0.4)),
    ],
)
def test_moments_and_generating_function_match_the_series(count, law):
    loss = total(loss_from_text("gamma(shape=2, scale=1)"), count)
    k = np.arange(400.0)
    raw = [law.pmf(k) @ np.prod([2 * k + i for i in range(order)], axis=0) for order in (1, 2, 3, 4)]
    mean, variance = raw[0], raw[1] - raw[0] ** 2
    fourth = raw[3] - 4 * mean * raw[2] + 6 * mean**2 * raw[1] - 3 * mean**4 - 3 * variance**2
    assert loss.cumulants == pytest.approx([mean, variance, raw[2] - 3 * mean * variance - mean**3, fourth])
    weights = law.pmf(k) * 0.9 ** (-2 * k)
    assert loss.cgf(0.1) == pytest.approx(math.log(weights.sum()))
    assert loss.tilted_mean(0.1) == pytest.approx(weights @ (2 * k / 0.9) / weights.sum())
    assert loss.expect(np.square) == pytest.approx(raw[1], rel=1e-5)


def test_a_negative_binomial_count_ends_the_generating_function_early():
    assert total(loss_from_text("exponential(mean=1)"), NegativeBinomial(4, 1)).mgf_limit == pytest.approx(0.2)


CONTINUOUS = st.sampled_from(
    [
        GAMMA,
        "lognormal(mu=3, sigma=1.5)",
        "lomax(shape=1.5, scale=2)",
        "weibull(shape=0.6, scale=1e6)",
        "pareto1(shape=2, minimum=1)",
    ]
)
LOSSES = (
    CONTINUOUS
    | st.just("layer(loss=lomax(shape=2, scale=9), attachment=2, limit=20)")
    | st.lists(st.integers(0, 50), min_size=1, max_size=8)
)
COUNTS = st.one_of(
    st.floats(0.1, 200).map("poisson({})".format),
    st.builds("negative_binomial(mean={}, size={})".format, st.floats(0.1, 100), st.floats(0.5, 20)),
    st.builds("binomial(trials={}, prob={})".format, st.integers(1, 100), st.floats(0.05, 1)),
    st.integers(1, 50),
)
LEVELS = st.floats(0.01, 0.9999)


@given(LOSSES, COUNTS, LEVELS)
def test_quantile_and_cdf_invert_each_other(loss, count, level):
    x = fx.LOSS_QUANTILE(loss, level, count)
    below, above = flat(fx.LOSS_CDF(loss, [x * (1 - 1e-5) - 1e-300, x * (1 + 1e-5)], count))
    assert below - 1e-6 <= level <= above + 1e-6


@given(LOSSES, COUNTS, LEVELS)
def test_tvar_is_at_least_var(loss, count, level):
    assert fx.LOSS_TVAR(loss, level, count) >= fx.LOSS_QUANTILE(loss, level, count) * (1 - 1e-12)


@settings(max_examples=settings().max_examples // 2)
@given(LOSSES, COUNTS, st.floats(0.1, 0.99))
def test_the_three_methods_agree(loss, count, level):
    assert fx.LOSS_QUANTILE(loss, level, count, "panjer") == pytest.approx(
        fx.LOSS_QUANTILE(loss, level, count), rel=2e-5
    )
    margin = 4.5 * math.sqrt(level * (1 - level) / 10_000)
    least, most = flat(fx.LOSS_QUANTILE(loss, [level - margin, level + margin], count))
    assert least * (1 - 1e-5) <= fx.LOSS_QUANTILE(loss, level, count, "simulation") <= most * (1 + 1e-5)


@pytest.mark.parametrize(
    "case",
    [
        known.Gammas(2, 500, known.negative_binomial(500, 5)),  # claim by claim, over several chunks
        known.Gammas(2, 500, known.poisson(100_000)),  # by inversion
        known.Amounts([1.0, math.pi], 5000),  # by how often each amount occurs
    ],
    ids=repr,
)
def test_draws_follow_the_exact_law(case):
    draws = np.sort(flat(fx.LOSS_SAMPLE(case.loss, 5000, case.count)))
    ranks = np.arange(50, 5000, 250)
    assert [1 - case.sf(x) for x in draws[ranks]] == pytest.approx(ranks / 5000, abs=1.63 / math.sqrt(5000))
