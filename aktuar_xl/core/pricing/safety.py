"""Safety factors from the skewness of total claims (Pekasiewicz 2013).

The premium is mean + Q sd, and Q is the standardised quantile that leaves a tail of `eps`.
"""

import numpy as np
import scipy

from aktuar_xl.core.types import Floats

# Below this skewness the gamma shape exceeds 40,000. Its quantile then loses digits, to the subtraction of the mean
# and in SciPy's far lower tail, while the series is good to about 1e-12.
_SERIES_SKEWNESS = 0.01


def normal_quantile(eps: Floats) -> Floats:
    """The z that a standard normal variable exceeds with probability `eps`."""
    return -scipy.special.ndtri(eps)


def wilson_hilferty(gamma: Floats, z: Floats) -> Floats:
    """(2/g) ((1 + a)^3 - 1) with a = z g/6 - g^2/36, expanded so that nothing cancels as g tends to 0."""
    a = gamma * (z / 6 - gamma / 36)
    return (z - gamma / 6) * (1 + a + a * a / 3)


def wilson_hilferty_series(gamma: Floats, z: Floats) -> Floats:
    """The Wilson-Hilferty factor to the second order in the skewness."""
    return cornish_fisher(gamma, z) + (z**3 - 6 * z) * gamma**2 / 108


def cornish_fisher(gamma: Floats, z: Floats) -> Floats:
    """The Cornish-Fisher expansion to the first order: the normal power approximation."""
    return z + (z * z - 1) * gamma / 6


def cornish_fisher_second(gamma: Floats, z: Floats) -> Floats:
    """The expansion to the second order, with the gamma law's excess kurtosis of 1.5 g^2."""
    return cornish_fisher(gamma, z) + (z**3 - 7 * z) * gamma**2 / 144


def shifted_gamma_factor(gamma: Floats, eps: Floats) -> Floats:
    """The exact standardised quantile of a gamma law with this skewness, mirrored where that is negative."""
    z = normal_quantile(eps)
    series = (
        cornish_fisher_second(gamma, z)
        - (3 * z**4 + 7 * z**2 - 16) * gamma**3 / 6480
        + (9 * z**5 + 256 * z**3 - 433 * z) * gamma**4 / 622080
    )
    small = np.abs(gamma) < _SERIES_SKEWNESS
    shape = 4 / np.where(small, 1.0, gamma) ** 2
    quantile = np.where(gamma > 0, scipy.special.gammainccinv(shape, eps), scipy.special.gammaincinv(shape, eps))
    return np.where(small, series, (quantile - shape) * gamma / 2)
