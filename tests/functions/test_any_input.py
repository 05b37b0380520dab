"""Whatever the cells hold, a function gives plain finite cells or an AktuarError, on any thread.

`pytest tests/functions/test_any_input.py --hypothesis-profile long` searches far longer.
"""

import copy
import datetime as dt
import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl.cells.grid import CellError
from aktuar_xl.core import budget
from aktuar_xl.hosts.calls import CATALOGUE
from tests.support import flat

EDGES = [0, 1, -1, 2, 3, 0.5, 0.99, 1 - 1e-16, 1e-9, 1e-300, 5e-324, 1e6, 1e15, 1e150, 1.7e308, -1e300]
FORMS = [
    *("exponential(mean={})", "gamma(shape={}, scale={})", "gamma(mean={}, sd={})", "lognormal(mu={}, sigma={})"),
    *("weibull(shape={}, scale={})", "lomax(shape={}, scale={})", "pareto1(shape={}, minimum={})", "constant({})"),
    *("normal(mean={}, sd={})", "shifted_gamma(mean={}, sd={}, skew={})", "inverse_gaussian(mean={}, shape={})"),
    "burr(shape1={}, shape2={}, scale={})",
    "layer(loss=lognormal(mu=0, sigma={}), attachment={}, limit={})",
    "layer(loss=gamma(shape={}, scale=1), attachment={})",
    "mix(loss1=constant({}), weight1=0.5, loss2=lomax(shape={}, scale={}), weight2=0.5)",
]
COUNTS = ["poisson({})", "negative_binomial(mean={}, size={})", "binomial(trials={}, prob={})", "{}"]
COPULAS = [
    *("independence", "comonotonic", "countermonotonic", "clayton(theta={})", "clayton(tau=-{})", "gumbel(theta={})"),
    *("frank(theta={})", "frank(tau=-{})", "gaussian(rho={})", "t(tau={}, df={})"),
]
MODELS = ["mack", "bootstrap", "bcl", "bcl_scollnik", "bcl_prior(factor_sd={})", "csr"]

numbers = st.one_of(
    st.sampled_from(EDGES), st.floats(0, 1), st.floats(0.01, 20), st.integers(-2, 40), st.floats(allow_nan=False)
)
cells = st.one_of(
    numbers,
    st.sampled_from([None, "", "-", "1,5", "1.234", "Total", "=1+1", True, False, CellError("#N/A")]),
    st.dates(dt.date(1890, 1, 1), dt.date(2200, 1, 1)),
    st.text(max_size=6),
)


def blocks(cell):
    return st.integers(1, 4).flatmap(lambda width: st.lists(st.lists(cell, min_size=width, max_size=width), max_size=6))


def texts(forms):
    return st.builds(str.format, st.sampled_from(forms), numbers, numbers, numbers)


BY_NAME = {
    **dict.fromkeys(["loss", "loss1", "loss2", "claims"], texts(FORMS)),
    **dict.fromkeys(["copula", "floor", "survival_floor"], texts(COPULAS)),
    "losses": st.lists(texts(FORMS), min_size=2, max_size=3),
    "count": texts(COUNTS),
    "model": texts(MODELS),
}


@st.composite
def altered(draw, rows):
    """A range like the example's, cropped or scaled, with a few cells changed."""
    rows = [list(row) if isinstance(row, list | tuple) else [row] for row in rows]
    unit = draw(st.sampled_from([1, 1, 1, 0, -1, 1e-300, 1e-6, 1e12, 1e150, 1e300]))
    height, width = (draw(st.sampled_from([99, 99, 99, 1, 2, 3, 4])) for _ in range(2))
    rows = [[cell * unit if type(cell) in (int, float) else cell for cell in row[:width]] for row in rows[:height]]
    for _ in range(draw(st.integers(0, 3))):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = draw(numbers | cells)
    return rows


@st.composite
def arguments(draw, function):
    """The example with up to three arguments replaced, since a call that is all noise fails at its first."""
    values = [*function.example.arguments, *[None] * len(function.parameters)][: len(function.parameters)]
    for index in draw(st.sets(st.integers(0, len(values) - 1), min_size=1, max_size=3)):
        parameter, given = function.parameters[index], values[index]
        likely = st.sampled_from(parameter.choices) if parameter.choices else BY_NAME.get(parameter.name, numbers)
        if isinstance(given, list | tuple):
            likely = altered(given) | likely if parameter.name in BY_NAME else altered(given)
        values[index] = draw(likely if draw(st.integers(0, 3)) else st.one_of(cells, blocks(numbers), blocks(cells)))
    return values


@pytest.fixture
def small_budget(monkeypatch):
    """Large work is then refused, which keeps the search quick and shows any work that is not counted."""
    monkeypatch.setattr(budget, "WORK_BUDGET", 1e9)


@pytest.mark.usefixtures("small_budget")
@pytest.mark.parametrize("name", [name for name, function in CATALOGUE.items() if function.parameters])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_any_cells_give_a_result_or_a_clear_error(name, data):
    values = data.draw(arguments(CATALOGUE[name]))
    before = copy.deepcopy(values)
    try:
        result = CATALOGUE[name](values)
    except AktuarError as error:
        result = str(error)
        assert result.startswith(name)
        assert result.endswith(".")
    if isinstance(result, list):
        assert len({len(row) for row in result}) == 1
    for cell in flat(result) if isinstance(result, list) else [result]:
        assert type(cell) is str or (type(cell) is float and math.isfinite(cell))
    assert values == before


def test_threads_give_the_results_of_one_thread():
    def run(function):
        return function(function.example.arguments)

    functions = [function for function in CATALOGUE.values() for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(run, functions))
    alone = {function.name: run(function) for function in CATALOGUE.values()}
    assert together == [alone[function.name] for function in functions]


@pytest.mark.parametrize(
    "function", [f for f in CATALOGUE.values() if f.returns in ("table", "block")], ids=lambda f: f.name
)
def test_a_caller_who_alters_a_result_does_not_alter_the_next(function):
    first = function(function.example.arguments)
    kept = copy.deepcopy(first)
    for row in first:
        row[:] = [0.0] * len(row)
    assert function(function.example.arguments) == kept
