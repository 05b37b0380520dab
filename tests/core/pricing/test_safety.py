import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from aktuar_xl.core.pricing import safety


def gamma_factor(skewness, eps):
    """By Newton's method on the integral of the standardised density, in 30 digits."""
    with mpmath.workdps(30):
        g = mpmath.mpf(skewness)
        shape = 4 / g**2
        constant = mpmath.log(2 / abs(g)) - mpmath.loggamma(shape)

        def density(q):
            x = shape + 2 * q / g
            return mpmath.exp(constant + (shape - 1) * mpmath.log(x) - x)

        q = mpmath.mpf(stats.norm.isf(eps))
        tail = mpmath.quad(density, [q, q + 2, q + 6, q + 14], method="gauss-legendre")
        for _ in range(7):
            step = (mpmath.log(tail) - mpmath.log(eps)) * tail / density(q)
            tail -= mpmath.quad(density, [q, q + step], method="gauss-legendre")
            q += step
        return float(q)


@pytest.mark.parametrize("eps", [0.4, 0.005, 1e-6])
@pytest.mark.parametrize("skewness", [1e-6, 0.003, 0.00999, 0.01001, 0.05, -0.00999, -0.01001])
def test_shifted_gamma_factor_on_both_sides_of_the_switch_to_the_series(skewness, eps):
    found = safety.shifted_gamma_factor(np.array(skewness), np.array(eps))
    assert found == pytest.approx(gamma_factor(skewness, eps), rel=1e-11)


@pytest.mark.parametrize("skewness", [0, 0.3, 2, 5, -1])
def test_shifted_gamma_factor_is_pearson_type_three(skewness):
    found = safety.shifted_gamma_factor(np.array(float(skewness)), np.array(0.01))
    assert found == pytest.approx(stats.pearson3.isf(0.01, skewness), rel=1e-10)


@given(st.floats(1e-15, 3), st.floats(1, 5))
def test_wilson_hilferty_is_the_printed_formula_without_its_cancellation(skewness, z):
    with mpmath.workdps(50):
        g = mpmath.mpf(skewness)
        printed = 2 / g * ((1 - g**2 / 36 + z * g / 6) ** 3 - 1)
    assert safety.wilson_hilferty(skewness, z) == pytest.approx(float(printed), rel=1e-14)


@pytest.mark.parametrize(
    ("formula", "target", "order"),
    [
        (safety.wilson_hilferty_series, lambda g: safety.wilson_hilferty(g, stats.norm.isf(0.001)), 3),
        (safety.cornish_fisher, lambda g: stats.pearson3.isf(0.001, g), 2),
        (safety.cornish_fisher_second, lambda g: stats.pearson3.isf(0.001, g), 3),
    ],
)
def test_each_expansion_has_its_order(formula, target, order):
    coarse, fine = (formula(g, stats.norm.isf(0.001)) - target(g) for g in (0.02, 0.01))
    assert coarse / fine == pytest.approx(2**order, rel=0.03)
