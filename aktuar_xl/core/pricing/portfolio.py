"""A portfolio of independent risks, in groups of `counts` alike (Pekasiewicz 2013, equations 18 to 23)."""

import math

import numpy as np

from aktuar_xl.core.types import Floats


def total_sd(sds: Floats, counts: Floats) -> float:
    unit = float(sds.max()) or 1.0  # so that squares neither overflow nor vanish
    return unit * math.sqrt(counts @ (sds / unit) ** 2)


def total_skewness(sds: Floats, skews: Floats, counts: Floats) -> float | None:
    """None for a total that never varies."""
    sd = total_sd(sds, counts)
    return float(counts @ (skews * (sds / sd) ** 3)) if sd else None


def allocated_factors(sds: Floats, counts: Floats, factor: float) -> Floats:
    """Each risk's own safety factor, which shares out the portfolio's margin in proportion to the variances."""
    sd = total_sd(sds, counts)
    return factor * sds / sd if sd else np.zeros(sds.size)
