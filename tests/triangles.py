"""Synthetic triangles for the reserving tests, and a plain chain ladder to judge results by."""

import numpy as np
from hypothesis import strategies as st

SMALL = [
    [100.0, 150.0, 165.0, 170.0],
    [110.0, 170.0, 185.0, None],
    [120.0, 175.0, None, None],
    [130.0, None, None, None],
]
SMALL_RESERVE = 185 * (170 / 165 - 1) + 175 * (350 / 320 * 170 / 165 - 1) + 130 * (1.5 * 350 / 320 * 170 / 165 - 1)


def synthetic(origins, ages, stride=1, youngest=1, seed=0):
    """Whole cumulative amounts that rise with age, with NaN in the future. The youngest origin has `youngest` ages."""
    rng = np.random.default_rng(seed)
    pattern = 0.75 ** (np.arange(ages) * min(1, 10 / ages))
    square = np.ceil(rng.gamma(8, 700, (origins, ages)) * pattern * 10.0 ** rng.integers(0, 3)).cumsum(axis=1)
    lengths = youngest + stride * np.arange(origins)[::-1]
    return np.where(np.arange(ages) < lengths[:, None], square, np.nan)[:, : lengths[0]]


@st.composite
def triangles(draw, least=4, strides=(1, 1, 1, 2, 4)):
    """Triangles, trapezoids and triangles in run-off, some with finer ages than origins."""
    origins, stride = draw(st.integers(least, 9)), draw(st.sampled_from(strides))
    youngest = draw(st.sampled_from([1, 1, 1, 2, stride]))
    ages = max(least + 2 * stride - 2, youngest + stride * (origins - 1) - draw(st.sampled_from([0, 0, 1, 2])))
    return synthetic(origins, ages, stride, youngest, draw(st.integers(0, 10**6)))


def cells(amounts):
    return [[None if value != value else value for value in row] for row in np.asarray(amounts).tolist()]


def increments(amounts):
    return np.diff(np.array(amounts, dtype=float), prepend=0)


def with_labels(rows, origins=None, ages=None):
    origins = range(2001, 2001 + len(rows)) if origins is None else origins
    ages = range(12, 12 * len(rows[0]) + 1, 12) if ages is None else ages
    return [["Origin", *ages], *([origin, *row] for origin, row in zip(origins, rows, strict=True))]


def plain_reserves(amounts):
    """The volume-weighted chain ladder by origin, in loops."""
    rows = cells(np.array(amounts, dtype=float))
    reserves = []
    for row in rows:
        age = max(place for place, value in enumerate(row) if value is not None)
        ultimate = row[age]
        for step in range(age, len(row) - 1):
            pairs = [other[step : step + 2] for other in rows if None not in other[step : step + 2]]
            ultimate *= sum(later for _, later in pairs) / sum(earlier for earlier, _ in pairs)
        reserves.append(ultimate - row[age])
    return reserves
