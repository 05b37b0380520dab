"""Coordinates in which to search each family of sizes.

They are free of the currency unit, 0 is near the data, and each way to a limiting family is a straight line.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from aktuar_xl.core.fitting.sample import Sample

Parameters: TypeAlias = dict[str, float]


@dataclass(frozen=True)
class Chart:
    """A family's coordinates.

    Attributes:
        parameters: The family's parameters at given coordinates.
        starts: The points from which to search.
        ridge: Says what changes on the way to given coordinates, where the parameters alone would not tell.
    """

    parameters: Callable[..., Parameters]
    starts: tuple[tuple[float, ...], ...] = ((0.0, 0.0),)
    ridge: Callable[..., str] | None = None


def _spread(sample: Sample, logarithmic: bool = False) -> tuple[float, float]:
    """The mean and sd of the recorded claims, or of their logarithms."""
    scale = np.log if logarithmic else np.asarray
    mean = sample.mean_of(scale)
    return mean, math.sqrt(sample.mean_of(lambda x: (scale(x) - mean) ** 2))


def _normal(sample: Sample, logarithmic: bool = False) -> Chart:
    centre, sd = _spread(sample, logarithmic)
    first, second = ("mu", "sigma") if logarithmic else ("mean", "sd")
    return Chart(lambda u, v: {first: centre + sd * u * math.exp(2 * v), second: sd * math.exp(v)})


def _gamma(sample: Sample) -> Chart:
    mean, _ = _spread(sample)
    shape = 0.5 / max(math.log(mean) - _spread(sample, True)[0], 1e-12)
    return Chart(lambda u, v: {"shape": shape * math.exp(u), "scale": mean / shape * math.exp(v - u)})


def _weibull(sample: Sample) -> Chart:
    centre, sd = _spread(sample, True)

    def parameters(u: float, v: float) -> Parameters:
        shape = math.exp(u) / sd
        return {"shape": shape, "scale": math.exp(centre - v / shape)}

    return Chart(parameters, ((0.0, -0.5),))


def _lomax(sample: Sample) -> Chart:
    centre, _ = _spread(sample, True)
    return Chart(lambda u, v: {"shape": math.exp(u), "scale": math.exp(centre + v)}, ((0.5, 1.0), (0.0, -3.0)))


def _burr(sample: Sample) -> Chart:
    centre, sd = _spread(sample, True)
    lowest = (math.log(sample.smallest) - centre) / sd
    return Chart(
        lambda u, v, w: {"shape1": math.exp(u), "shape2": math.exp(v) / sd, "scale": math.exp(centre + sd * w)},
        ((0.0, 0.5, 0.0), (2.0, 0.0, 2.0), (-5.0 - math.log(-lowest), 5.0, lowest - 0.02)),
    )


def _inverse_gaussian(sample: Sample) -> Chart:
    mean, _ = _spread(sample)
    shape = mean / max(mean * sample.mean_of(np.reciprocal) - 1, 1e-9)
    return Chart(lambda u, v: {"mean": mean * math.exp(u), "shape": shape * math.exp(v)})


def _shifted_gamma(sample: Sample) -> Chart:
    centre, spread = _spread(sample)
    smallest = float(sample.exact.amounts[0])

    def parameters(u: float, v: float, w: float) -> Parameters:
        mean, sd, shift = centre + spread * u, spread * math.exp(v), smallest - spread * math.exp(w)
        return {"mean": mean, "sd": sd, "skew": 2 * sd / (mean - shift)}

    def ridge(u: float, v: float, w: float) -> str:
        return "the start of the law nears the smallest claim" if w < 0 else "the start of the law falls"

    return Chart(parameters, ((0.0, 0.0, 0.0),), ridge)


CHARTS: Mapping[str, Callable[[Sample], Chart]] = {
    "gamma": _gamma,
    "lognormal": lambda sample: _normal(sample, logarithmic=True),
    "weibull": _weibull,
    "lomax": _lomax,
    "normal": _normal,
    "shifted_gamma": _shifted_gamma,
    "burr": _burr,
    "inverse_gaussian": _inverse_gaussian,
}
