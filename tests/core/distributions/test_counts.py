import numpy as np
import pytest
from scipy import stats

from aktuar_xl.core.distributions.counts import Binomial, NegativeBinomial, Poisson


@pytest.mark.parametrize(
    ("count", "peer"),
    [
        (Poisson(3.5), stats.poisson(3.5)),
        (NegativeBinomial.from_moments(4, 6**0.5), stats.nbinom(8, 2 / 3)),
        (Binomial(9, 0.3), stats.binom(9, 0.3)),
    ],
)
def test_count_agrees_with_scipy(count, peer):
    k, every = np.arange(1.0, 9), np.arange(200)
    mean, variance, skewness, kurtosis = peer.stats("mvsk")
    assert count.cumulants == pytest.approx((mean, variance, skewness * variance**1.5, kurtosis * variance**2))
    assert count.log_pmf(k) == pytest.approx(peer.logpmf(k))
    assert count.at_least(k) == pytest.approx(peer.sf(k - 1))
    assert np.exp(count.log_pgf(np.array([-0.4 + 0.3j]))) == pytest.approx(peer.pmf(every) @ (0.6 + 0.3j) ** every)
