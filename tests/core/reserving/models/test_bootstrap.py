import numpy as np
import pytest

from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.models.bootstrap import Bootstrap
from tests.core.reserving.models.samples import TAYLOR_ASHE, draws, square, upper


def plain_bootstrap(cumulative, n_sims):
    """England and Verrall's steps as they are printed: whole pseudo-triangles, and a gamma for every future cell."""
    rng = np.random.default_rng(7)
    origins, ages = cumulative.shape
    past = ~np.isnan(cumulative)

    def factors(amounts):
        return np.nansum(amounts[..., 1:], axis=-2) / np.nansum(np.where(past[:, 1:], amounts[..., :-1], 0), axis=-2)

    fitted = cumulative.copy()
    for age in reversed(range(ages - 1)):
        rows = past[:, age + 1]
        fitted[rows, age] = fitted[rows, age + 1] / factors(cumulative)[age]
    means = np.diff(fitted, prepend=0)
    residuals = ((np.diff(cumulative, prepend=0) - means) / np.sqrt(abs(means)))[past]
    freedom = past.sum() - (origins + ages - 1)
    phi = (residuals**2).sum() / freedom
    noise = rng.choice(residuals * np.sqrt(past.sum() / freedom), (n_sims, origins, ages))
    pseudo = (means + noise * np.sqrt(abs(means))).cumsum(axis=-1)
    pseudo_factors = factors(pseudo)
    for age in range(1, ages):
        pseudo[:, ~past[:, age], age] = pseudo[:, ~past[:, age], age - 1] * pseudo_factors[:, age - 1, None]
    future = np.where(past, 0, np.diff(pseudo, prepend=0))
    return (np.sign(future) * rng.gamma(abs(future) / phi, phi)).sum(axis=-1).T


def with_recoveries():
    payments = np.diff(square(7), prepend=0)
    payments[:, 4:6] *= -0.5
    return upper(payments.cumsum(axis=1))


@pytest.mark.parametrize(
    "cumulative", [TAYLOR_ASHE, with_recoveries(), upper(square(9, 5))], ids=["Taylor-Ashe", "recoveries", "trapezoid"]
)
def test_agrees_with_the_plain_algorithm(cumulative):
    ours, plain = draws(Bootstrap(), cumulative, 30_000), plain_bootstrap(cumulative, 30_000)
    plain = np.vstack([plain, plain.sum(axis=0)])
    spread = plain.std(axis=1)
    assert ours.std(axis=1) == pytest.approx(spread, rel=0.03)
    gaps = np.quantile(ours, [0.05, 0.5, 0.95], axis=1) - np.quantile(plain, [0.05, 0.5, 0.95], axis=1)
    assert (abs(gaps) <= 0.09 * spread).all()


def test_taylor_ashe_agrees_with_r_chainladder():
    totals = draws(Bootstrap(), TAYLOR_ASHE, 50_000)[-1]
    assert totals.mean() == pytest.approx(18_898_297, rel=0.005)
    assert totals.std() == pytest.approx(3_035_675, rel=0.02)


def test_a_perfect_fit_has_no_spread():
    cumulative = upper(np.outer([100, 130, 70, 90], [0.3, 0.7, 0.9, 1]))
    assert draws(Bootstrap(), cumulative, 50)[-1] == pytest.approx(13 + 21 + 63, rel=1e-12)


def test_late_ages_that_stand_still_add_nothing():
    cumulative = square(8)
    cumulative[:, 5:] = cumulative[:, 4:5]
    reserves = draws(Bootstrap(), upper(cumulative), 500)
    assert not reserves[:4].any()
    assert (reserves[4:].std(axis=1) > 0).all()


def test_a_hole_costs_little_when_the_pattern_is_clear():
    cumulative = upper(square(10))
    holed = cumulative.copy()
    holed[2, 3] = holed[0, :2] = np.nan
    whole, partial = draws(Bootstrap(), cumulative)[-1], draws(Bootstrap(), holed)[-1]
    assert partial.mean() == pytest.approx(whole.mean(), rel=0.01)
    assert partial.std() == pytest.approx(whole.std(), rel=0.15)


def test_a_first_age_of_zeros_changes_only_the_draws():
    cumulative = upper(square(8))
    late = np.pad(cumulative, ((0, 1), (1, 0)), constant_values=np.nan)
    late[:, 0] = 0
    plain, delayed = draws(Bootstrap(), cumulative)[-1], draws(Bootstrap(), late)[-1]
    assert delayed.mean() == pytest.approx(plain.mean(), rel=0.003)
    assert delayed.std() == pytest.approx(plain.std(), rel=0.04)


def test_a_triangle_without_residuals_is_refused():
    with pytest.raises(NoAnswer, match="no residuals"):
        draws(Bootstrap(), [[1, 2], [3, np.nan]])


def test_a_factor_of_zero_is_refused():
    with pytest.raises(NoAnswer, match="factor from age 2 to 3 is zero"):
        draws(Bootstrap(), [[1, 2, 5], [2, 3, -5], [3, 5, np.nan], [3, np.nan, np.nan]])
