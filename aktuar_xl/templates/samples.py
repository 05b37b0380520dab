"""Synthetic sample data, from a fixed seed.

Only `random.random` is used, since Python promises its stream for good, and amounts are rounded far above the noise
of arithmetic. So every machine builds the same workbooks.
"""

import datetime as dt
import math
import random
from statistics import NormalDist

from aktuar_xl.templates.kit.data import Cells

_SEED = 2011


def _lognormal(draws: random.Random, median: float, sigma: float) -> float:
    return median * math.exp(sigma * NormalDist().inv_cdf(draws.random()))


def premiums() -> Cells:
    """Premiums for the ten origins of the Taylor-Ashe triangle, which has none of its own."""
    draws = random.Random(_SEED)
    rows = ([origin, round(_lognormal(draws, 6.5e6 * 1.025**origin, 0.03), -3)] for origin in range(1, 11))
    return [["Origin", "Premium"], *rows]


def payments() -> Cells:
    """Payments on the claims of ten accident years, as known at the end of the last."""
    draws, first, last = random.Random(_SEED), dt.date(2016, 1, 1), dt.date(2025, 12, 31)
    rows = []
    for _ in range(900):
        accident = first + dt.timedelta(int(draws.random() * (last - first).days))
        paid = accident + dt.timedelta(int(20 - 480 * math.log(draws.random())))
        amount = round(_lognormal(draws, 4000 * 1.04 ** (accident.year - first.year), 0.6), 2)
        rows += [(accident, paid, amount)] if paid <= last else []
    return [["Accident date", "Payment date", "Amount"], *sorted(rows)]


def claims() -> Cells:
    draws = random.Random(_SEED)
    return [["Amount"], *([round(_lognormal(draws, 2400, 0.9), 2)] for _ in range(500))]


GROUPS: Cells = [
    ["Group", "Policies", "Mean", "SD", "Skewness"],
    ["Small cars", 2140, 212.4, 1185.0, 11.3],
    ["Family cars", 1675, 288.9, 1540.0, 10.6],
    ["Vans", 830, 395.2, 2105.0, 9.8],
    ["Lorries", 265, 1148.7, 4870.0, 7.9],
]


def experience() -> tuple[Cells, Cells]:
    """The average claim and the number of claims of each risk group, in each of six years."""
    draws, years = random.Random(_SEED), range(2020, 2026)
    heading = ["Group", *(f"Year {year}" for year in years)]
    ratios: list[list[object]] = [[*heading]]
    weights: list[list[object]] = [[*heading]]
    for group, mean, count in zip(GROUPS[1:], (3050, 3500, 3900, 4600), (150, 140, 85, 60), strict=True):
        counts = [round(_lognormal(draws, count, 0.12)) for _ in years]
        ratios.append([group[0], *(round(_lognormal(draws, mean, 1.1 / math.sqrt(n)), 2) for n in counts)])
        weights.append([group[0], *counts])
    return ratios, weights


RISKS: Cells = [
    ["Risk", "Distribution"],
    ["Property", "weibull(shape=2, scale=1.2)"],
    ["Liability", "exponential(mean=3)"],
    ["Motor", "lognormal(mu=0.5, sigma=0.6)"],
]


def observations() -> Cells:
    """Joint draws of the three `RISKS`, under a Gaussian copula with one common factor."""
    draws, normal = random.Random(_SEED), NormalDist()
    rows = []
    for _ in range(300):
        common = normal.inv_cdf(draws.random())
        first, second, third = (0.8 * common + 0.6 * normal.inv_cdf(draws.random()) for _ in range(3))
        weibull, exponential = 1.2 * math.sqrt(-math.log(normal.cdf(-first))), -3 * math.log(normal.cdf(-second))
        rows.append([round(loss, 4) for loss in (weibull, exponential, math.exp(0.5 + 0.6 * third))])
    return [[risk[0] for risk in RISKS[1:]], *rows]
