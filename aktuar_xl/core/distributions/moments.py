"""Cumulants from moments."""

import math

from aktuar_xl.core.distributions.base import Cumulants, Distribution
from aktuar_xl.core.errors import NoAnswer


def from_central(mean: float, second: float, third: float, fourth: float) -> Cumulants:
    """Cumulants from central moments. Once one is not finite, the higher ones are infinite too."""
    values = [mean, second, third, fourth - 3 * second * second]
    finite = next((order for order, value in enumerate(values) if not math.isfinite(value)), 4)
    first, second, third, fourth = [*map(float, values[:finite]), *[math.inf] * (4 - finite)]
    return first, second, third, fourth


def from_shape(mean: float, sd: float, skewness: float, excess_kurtosis: float) -> Cumulants:
    variance = sd * sd
    first, second, third, _ = from_central(mean, variance, skewness * variance * sd, 0)
    fourth = excess_kurtosis * variance * variance
    return first, second, third, float(fourth) if math.isfinite(third + fourth) else math.inf


def by_integration(law: Distribution, mean: float) -> Cumulants:
    """Integrates each central moment that exists, so that nothing cancels however little the loss varies."""

    def central(order: int) -> float:
        try:
            return law.expect(lambda x: (x - mean) ** order) if order < law.tail_index else math.inf
        except NoAnswer:
            return math.inf

    return from_central(mean, central(2), central(3), central(4))


def from_ratios(law: Distribution, mean: float, second: float, third: float, fourth: float) -> Cumulants:
    """Cumulants from E X^k / mean^k, unless the loss varies so little that their differences would lose digits."""
    if second < 1.01:
        return by_integration(law, mean)
    square = mean * mean
    return from_central(
        mean,
        (second - 1) * square,
        (third - 3 * second + 2) * square * mean,
        (fourth - 4 * third + 6 * second - 3) * square * square,
    )
