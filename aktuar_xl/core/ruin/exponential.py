"""The closed form for exponential claims (Szymańska, equations 7, 12 and 13), for loadings of either sign."""

import numpy as np
import scipy

from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.ruin.loadings import Loadings
from aktuar_xl.core.types import Floats

_PROBES = np.geomspace(0.01, 600, 24)


def exponential_ruin(u: Floats, loadings: Loadings, claims: Claims) -> Floats:
    """Ruin probabilities. A law is known by its tail, so a gamma or Weibull law of shape 1 will do."""
    if not np.allclose(claims.ladder_tail(_PROBES), np.exp(-_PROBES), rtol=1e-9, atol=1e-200):
        raise BadInput(
            'the closed form is for exponential claims, such as "exponential(mean=1)". Use RUIN_PANJER for any other.',
            "claims",
        )
    u, loadings = u - loadings.floor, loadings.beyond(loadings.floor)
    above = loadings.above
    if above <= 0:
        return np.ones(u.shape)
    ruin = (
        _below_barrier(np.clip(u, 0, loadings.barrier), loadings, claims.unit) if loadings.barrier else 1 / (1 + above)
    )
    return np.where(u < 0, 1.0, ruin * np.exp(-above / (1 + above) * np.maximum(u - loadings.barrier, 0) / claims.unit))


def _below_barrier(u: Floats, loadings: Loadings, mean: float) -> Floats:
    """(psi0(b) + theta1 (G(b) - G(u))) / (psi0(b) + theta1 G(b)), scaled so that nothing overflows."""
    below, above, barrier = loadings.below, loadings.above, loadings.barrier
    rate = below / (1 + below) / mean
    falls, rises = max(rate, 0), min(rate, 0)

    def drop(u: Floats) -> Floats:
        width: Floats = (barrier - u) / mean * scipy.special.exprel(-abs(rate) * (barrier - u))
        return width * np.exp(-falls * u) / (1 + below)

    alone = np.exp(-falls * barrier)
    ruin: Floats = (alone + above * drop(u)) / (alone + above * (np.exp(rises * barrier) + drop(np.zeros(1))))
    return np.minimum(ruin, 1)
