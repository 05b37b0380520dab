"""The tables of the five papers, as printed, with the calls that reproduce them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from aktuar_xl.functions._samples import TAYLOR_ASHE

_Columns: TypeAlias = tuple[tuple[float, ...], ...]

_UNIT = "exponential(mean=1)"


@dataclass(frozen=True)
class Printed:
    """A column of a paper's table.

    Attributes:
        source: The paper and the table.
        function: The function that reproduces it.
        arguments: Its arguments, as in an example.
        values: What is printed, by the label of each row.
        within: The greatest difference that the printed digits allow.
        column: Which column of a resulting table has the values, if the result is a table.
    """

    source: str
    function: str
    arguments: tuple[object, ...]
    values: dict[str, float]
    within: float
    column: int | None = None


def _down(values: tuple[float, ...] | range) -> list[list[float]]:
    return [[value] for value in values]


_SKEWS = (0.2, 0.4, 0.6, 0.8, 1.0)
_SAFETY_FACTORS = {
    (1, 0.1, 1.28): {
        "WH1": (1.29919, 1.31412, 1.32472, 1.33091, 1.3327),
        "WH2": (1.29921, 1.31429, 1.32523, 1.33204, 1.33471),
        "FC1": (1.30128, 1.32256, 1.34384, 1.36512, 1.3864),
        "FC2": (1.29937, 1.31493, 1.32668, 1.33462, 1.33874),
    },
    (2, 0.05, 1.64): {
        "WH1": (1.69425, 1.74413, 1.78933, 1.82961, 1.86473),
        "WH2": (1.69431, 1.7446, 1.79086, 1.83311, 1.87133),
        "FC1": (1.69632, 1.75264, 1.80896, 1.86528, 1.9216),
        "FC2": (1.69436, 1.74479, 1.79129, 1.83386, 1.87251),
    },
    (3, 0.001, 3.09): {
        "WH1": (3.37868, 3.67364, 3.97311, 4.27542, 4.57897),
        "WH2": (3.379, 3.67612, 3.98136, 4.29472, 4.6162),
        "FC1": (3.37494, 3.65987, 3.94481, 4.22975, 4.51468),
        "FC2": (3.37712, 3.66862, 3.96449, 4.26474, 4.56936),
    },
}


def _safety_factors() -> Iterator[Printed]:
    for (table, eps, z), columns in _SAFETY_FACTORS.items():
        for method, factors in columns.items():
            values = {
                f"eps {eps}, z {z}, skewness {skew}": factor for skew, factor in zip(_SKEWS, factors, strict=True)
            }
            source = f"Pekasiewicz 2013, table {table}"
            yield Printed(source, f"SAFETY_FACTOR_{method}", (_down(_SKEWS), eps, z), values, 6e-6)


_NET_PREMIUMS = {
    "pareto1(mean=4.9535, sd=5.2745)": (4.9535, 9.907, 32.77385025, 10.228),
    "lognormal(mean=4.9796, sd=5.429)": (4.9796, 9.9592, 34.453641, 10.4086),
    "gamma(mean=4.9973, sd=5.4278)": (4.9973, 9.9946, 34.45831284, 10.4251),
}


def _net_premiums() -> Iterator[Printed]:
    for loss, premiums in _NET_PREMIUMS.items():
        for principle, premium in zip(("pure", "expected_value", "variance", "sd"), premiums, strict=True):
            arguments = (principle, loss, None if principle == "pure" else 1)
            values = {f"{principle}, {loss.partition('(')[0]}": premium}
            yield Printed("Szymańska 2012, table 2", "PREMIUM_PRINCIPLE", arguments, values, 1e-6)


# By loading: the exact probabilities, and the approximation. The paper misprints exp(-4) = 0.01832 as 0.01834.
_ONE_LOADING: dict[float, _Columns] = {
    0.1: (
        (0.36626, 0.14756, 0.05945, 0.02395, 0.00965, 0.00389, 0.00157, 0.00063, 0.00025, 0.0001),
        (0.36788, 0.13534, 0.04979, 0.01832, 0.00674, 0.00248, 0.00091, 0.00034, 0.00012, 0.00005),
    ),
    0.01: (
        (0.89677, 0.81223, 0.73567, 0.66632, 0.60351, 0.54662, 0.49509, 0.44842, 0.40615, 0.36786),
        (0.90484, 0.81873, 0.74082, 0.67032, 0.60653, 0.54881, 0.49659, 0.44933, 0.40657, 0.36788),
    ),
}
# By the two loadings and the barrier: the exact probabilities, and those of Panjer's recursion with step 0.01.
_TWO_LOADINGS: dict[tuple[float, float, float], _Columns] = {
    (0.1, 0.05, 0): (
        (0.95238, 0.59157, 0.36745, 0.22824, 0.14177, 0.08806),
        (0.95213, 0.59142, 0.36735, 0.22816, 0.14174, 0.08804),
    ),
    (0.1, 0.05, 10): (
        (0.93346, 0.53615, 0.33303, 0.20686, 0.12849, 0.07981),
        (0.93315, 0.53596, 0.33291, 0.20677, 0.12843, 0.07978),
    ),
    (0.1, 0.05, 20): (
        (0.92078, 0.44776, 0.25718, 0.15975, 0.09922, 0.06163),
        (0.92042, 0.44756, 0.25706, 0.15968, 0.09918, 0.0616),
    ),
    (0.2, 0.1, 0): (
        (0.90909, 0.36626, 0.14756, 0.05945, 0.02395, 0.00965),
        (0.90867, 0.3661, 0.1475, 0.05941, 0.02393, 0.00965),
    ),
    (0.2, 0.1, 10): (
        (0.856, 0.27198, 0.10958, 0.04415, 0.01779, 0.00717),
        (0.85539, 0.27178, 0.10951, 0.04411, 0.01778, 0.00717),
    ),
    (0.2, 0.1, 20): (
        (0.83815, 0.18172, 0.05774, 0.02326, 0.00937, 0.00378),
        (0.83748, 0.18156, 0.05768, 0.02324, 0.00936, 0.00377),
    ),
}


def _by_surplus(case: str, surpluses: range, probabilities: tuple[float, ...]) -> dict[str, float]:
    return {f"{case}, surplus {u}": probability for u, probability in zip(surpluses, probabilities, strict=True)}


def _ruin() -> Iterator[Printed]:
    source, surpluses = "Szymańska, ruin paper, table 1", range(10, 101, 10)
    for theta, columns in _ONE_LOADING.items():
        exact, approximate = (_by_surplus(f"loading {theta}", surpluses, column) for column in columns)
        risk = (_down(surpluses), theta, _UNIT)
        yield Printed(source, "RUIN_EXACT", risk, exact, 6e-6)
        yield Printed(source, "RUIN_CRAMER_LUNDBERG", (*risk, "small_loading"), approximate, 6e-6)
    source, surpluses = "Szymańska, ruin paper, tables 2 and 3", range(0, 51, 10)
    for (theta, above, barrier), columns in _TWO_LOADINGS.items():
        case = f"loadings {theta} and {above}, barrier {barrier}"
        exact, approximate = (_by_surplus(case, surpluses, column) for column in columns)
        stepped = (_down(surpluses), theta, _UNIT, above, barrier)
        yield Printed(source, "RUIN_EXACT", stepped, exact, 1.2e-5)
        yield Printed(source, "RUIN_PANJER", (*stepped, 0.01), approximate, 4e-5)


def _by_origin(what: str, amounts: tuple[float, ...]) -> dict[str, float]:
    return {f"{what}, origin {origin}": amount for origin, amount in enumerate(amounts, 1)}


def _reserves() -> Iterator[Printed]:
    source = "Kujawski and Pobłocka 2016, table"
    reserves = (0, 94634, 469511, 709638, 984889, 1419459, 2177641, 3920301, 4278972, 4625811)
    values = _by_origin("reserve", reserves) | {"reserve, total": 18680856}
    yield Printed(f"{source} 3", "IBNR_CL_TABLE", (TAYLOR_ASHE,), values, 0.6, column=3)
    # The paper's own figures are simulated, so they agree only to the noise of its draws.
    errors = _by_origin("standard error", (0, 5247, 7284, 8777, 9221, 10428, 12907, 15863, 13847, 12360))
    yield Printed(f"{source} 3", "IBNR_SIM_TABLE", (TAYLOR_ASHE, "bcl_prior(factor_sd=0.001)"), errors, 500, column=2)
    nominal = (0, 105817, 538711, 870955, 1268904, 1923642, 3063911, 5581308, 6340338, 7214725)
    rates = (TAYLOR_ASHE, 0.12, 0.06, None, None, None, 1, 1)
    yield Printed(f"{source} 4, at 12% and 6%", "IBNR_NPV_TABLE", rates, _by_origin("nominal", nominal), 2000, column=2)


# The paper prints only a figure, so these come from its equations 17 to 23, on a grid of 2,000,001 points.
_VAR_BOUNDS = {
    (): ((8.99320, 13.81671), (12.05702, 17.26751)),
    ("independence",): ((9.10720, 13.93551), (12.04497, 17.26543)),
    ("clayton(tau=0.9)", "gumbel(tau=0.9)"): ((10.74431, 15.97057), (11.83190, 17.22802)),
}


def _var_bounds() -> Iterator[Printed]:
    levels, source = (0.95, 0.99), "Szkutnik 2011, the figure, by equations 17 to 23"
    for floors, sides in _VAR_BOUNDS.items():
        arguments = ("weibull(shape=2, scale=1.2)", "exponential(mean=3)", _down(levels), *floors)
        known = floors[0] if floors else "no information"
        for column, (side, bounds) in enumerate(zip(("lower", "upper"), sides, strict=True), 1):
            values = {f"{known}, {side} at {level}": bound for level, bound in zip(levels, bounds, strict=True)}
            yield Printed(source, "VAR_BOUNDS", arguments, values, 3e-5, column)


def printed_tables() -> list[Printed]:
    return [*_safety_factors(), *_net_premiums(), *_ruin(), *_reserves(), *_var_bounds()]
