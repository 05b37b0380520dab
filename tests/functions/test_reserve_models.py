from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput, NoAnswer
from aktuar_xl.core.reserving.models.bootstrap import Bootstrap
from tests.benchmarks import backtest
from tests.core.reserving.models.samples import TAYLOR_ASHE, square, upper
from tests.support import column, entry, flat, shared_path, shared_rows

MODELS = ["mack", "bootstrap", "bcl", "bcl_scollnik", "bcl_prior(factor_sd=0.01)", "csr"]
SMALL = upper(square(6))

every_model = pytest.mark.parametrize("model", MODELS)


def figures(table):
    return np.array([row[1:] for row in table[1:]])


@every_model
def test_the_four_functions_describe_one_distribution(model):
    table = fx.IBNR_SIM_TABLE(SMALL, model)
    assert table[0] == ["Origin", "IBNR", "SE", 0.75, 0.95, 0.995]
    _, mean, error, *quantiles = table[-1]
    sample = np.array(flat(fx.IBNR_SAMPLE(SMALL, model)))
    assert sample.size == 10_000
    assert [sample.mean(), sample.std()] == pytest.approx([mean, error], rel=1e-3)
    assert np.quantile(sample, [0.75, 0.95, 0.995], method="inverted_cdf") == pytest.approx(quantiles, rel=1e-3)
    assert flat(fx.IBNR_QUANTILE(SMALL, model, [0.75, 0.95, 0.995])) == quantiles
    assert flat(fx.IBNR_CDF(SMALL, model, quantiles)) == pytest.approx([0.75, 0.95, 0.995], abs=1e-12)
    assert sum(column(table, "IBNR")) == pytest.approx(mean)
    assert table[1][1:] == [0] * 5


@every_model
def test_selected_reserves_move_the_distribution_and_keep_its_spread(model):
    selected = [10, 2e4, 9e4, 2e5, 5e5, 9e5]
    plain, moved = fx.IBNR_SIM_TABLE(SMALL, model), fx.IBNR_SIM_TABLE(SMALL, model, reserves=selected)
    assert figures(moved)[:, 0].tolist() == [*selected, sum(selected)]
    shifts = figures(moved) - figures(plain)
    assert not shifts[:, 1].any()
    assert shifts[:, 2:] == pytest.approx(np.tile(shifts[:, :1], 3))
    assert np.mean(fx.IBNR_SAMPLE(SMALL, model, reserves=selected)) == pytest.approx(sum(selected), rel=1e-5)
    assert fx.IBNR_CDF(SMALL, model, moved[-1][4], reserves=selected) == pytest.approx(0.95, abs=1e-12)


@every_model
@pytest.mark.parametrize("scale", [1e-12, 1e6])
def test_the_currency_unit_scales_the_result(model, scale):
    scaled = figures(fx.IBNR_SIM_TABLE(SMALL * scale, model)) / scale
    assert scaled == pytest.approx(figures(fx.IBNR_SIM_TABLE(SMALL, model)), rel=1e-6)


@every_model
def test_labels_increments_and_the_order_of_rows_change_nothing(model):
    expected = figures(fx.IBNR_SIM_TABLE(SMALL, model))
    rows = [[2015 + origin, *amounts] for origin, amounts in enumerate(SMALL.tolist())]
    newest_first = fx.IBNR_SIM_TABLE([["Year", *range(12, 73, 12)], *rows[::-1]], model)
    assert figures(newest_first) == pytest.approx(expected[[5, 4, 3, 2, 1, 0, 6]])
    assert figures(fx.IBNR_SIM_TABLE(np.diff(SMALL, prepend=0), model, True)) == pytest.approx(expected, rel=1e-6)


def shapes():
    empty_origin, empty_age, short = SMALL.copy(), np.pad(SMALL, ((0, 1), (1, 0))), upper(square(7))
    empty_origin[3] *= 0
    empty_age[-1, 1:] = np.nan
    short[2, 4] = np.nan
    fine = np.where(2 * np.arange(5)[:, None] + np.arange(10) < 10, square(5, 10), np.nan)
    return {
        "empty origin": empty_origin,
        "empty age": empty_age,
        "tall": upper(square(8, 4)),
        "fine": fine,
        "short": short,
    }


@pytest.mark.parametrize("model", ["mack", "bootstrap", "bcl", "csr"])
@pytest.mark.parametrize("triangle", shapes().values(), ids=shapes())
def test_odd_shapes_stay_around_the_chain_ladder(model, triangle):
    low, high = flat(fx.IBNR_QUANTILE(triangle, model, [0.05, 0.95], n_sims=2000))
    assert low < fx.IBNR_CL(triangle) < high


def test_mack_is_the_lognormal_of_the_ultimate():
    variance = np.log1p((2_447_095 / 53_038_946) ** 2)
    law = stats.lognorm(variance**0.5, loc=-34_358_090, scale=53_038_946 * np.exp(-variance / 2))
    levels = [1e-6, 0.3, 0.999999]
    assert flat(fx.IBNR_QUANTILE(TAYLOR_ASHE, "Mack", levels)) == pytest.approx(law.ppf(levels), rel=1e-6)
    assert flat(fx.IBNR_CDF(TAYLOR_ASHE, "mack", [-1e9, 2e7, 1e9])) == pytest.approx([0, law.cdf(2e7), 1], rel=1e-6)


def test_mack_without_variation_is_a_constant():
    exact = upper(np.outer([100, 130, 70, 90], [0.5, 0.75, 1, 1]))
    assert fx.IBNR_QUANTILE(exact, "mack", 0.99) == pytest.approx(62.5)
    assert flat(fx.IBNR_CDF(exact, "mack", [62, 63])) == [0, 1]


def test_bcl_is_the_mean_of_its_table():
    assert fx.IBNR_BCL(SMALL, None, 500, 7) == entry(
        fx.IBNR_SIM_TABLE(SMALL, "bcl", n_sims=500, seed=7), "Total", "IBNR"
    )


def test_bcl_gives_no_mean_that_is_only_noise():
    erratic = upper(np.outer(np.full(7, 100.0), np.arange(1, 8)))
    erratic[1][0] = 1.0
    with pytest.raises(AktuarError, match="mere noise"):
        fx.IBNR_BCL(erratic)


def test_cells_that_ask_for_one_simulation_share_it(monkeypatch):
    runs, simulate = [], Bootstrap.simulate
    monkeypatch.setattr(Bootstrap, "simulate", lambda *arguments: runs.append(1) or simulate(*arguments))
    fx.IBNR_SIM_TABLE(SMALL, "bootstrap", seed=1234)
    fx.IBNR_QUANTILE(SMALL.tolist(), "Bootstrap", 0.9, premiums=[1] * 6, seed=1234, reserves=[2] * 6)
    assert len(runs) == 1
    assert fx.IBNR_SAMPLE(SMALL, "bootstrap", seed=1234) != fx.IBNR_SAMPLE(SMALL, "bootstrap", seed=1235)
    assert len(runs) == 2


def test_threads_get_the_draws_of_one_thread():
    with ThreadPoolExecutor(3) as threads:
        samples = list(threads.map(lambda _: fx.IBNR_SAMPLE(SMALL, "csr", n_sims=20, seed=77), range(3)))
    assert samples[0] == samples[1] == samples[2]


def test_a_mean_that_a_few_draws_decide_is_refused_and_quantiles_are_not():
    thin = [[9, 90, 95, 99], [20, 21, 80, None], [0, 300, None, None], [40, None, None, None]]
    with pytest.raises(NoAnswer, match="a few extreme draws"):
        fx.IBNR_SIM_TABLE(thin, "bootstrap")
    assert fx.IBNR_QUANTILE(thin, "bootstrap", 0.75) > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "bootstrp"}, 'model: "bootstrp" is no reserve model. Use bootstrap'),
        ({"model": 3}, "model: the argument holds 3. Enter a model"),
        ({"model": "bcl_prior"}, r"Write bcl_prior\(factor_sd=...\)"),
        ({"model": "bcl_prior(factor_sd=-0,5)"}, "factor_sd is -0.5"),
        ({"levels": [0.9, 0.9]}, "levels: a level is given twice"),
        ({"premiums": [1, 2]}, "premiums: there are 2 values for 6 origins"),
        ({"triangle": upper(square(60)), "n_sims": 10**6}, "n_sims: .* limit of 40,000,000"),
        ({"triangle": upper(square(400))}, "work budget"),
        ({"triangle": upper(square(400)), "model": "bootstrap", "n_sims": 90_000}, "work budget"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(BadInput, match=message):
        fx.IBNR_SIM_TABLE(**{"triangle": SMALL, "model": "csr"} | arguments)


AMOUNTS = st.sampled_from([0, 0, 1, 1, 2, 5, 40, 41, -3, 1e-9, 1e15, None])


@given(st.lists(AMOUNTS, min_size=25, max_size=25), st.sampled_from(MODELS), st.booleans())
def test_any_amounts_give_finite_figures_or_an_error(amounts, model, incremental):
    triangle = upper(np.array(amounts, dtype=float).reshape(5, 5))
    try:
        table = fx.IBNR_SIM_TABLE(triangle, model, incremental, n_sims=50)
    except AktuarError:
        return
    assert np.isfinite(table[-1][1:]).all()
    assert table[-1][3] <= table[-1][4] <= table[-1][5]


def test_csr_gives_the_figures_of_meyers():
    triangle, premiums = shared_rows("comauto353_paid.csv"), column(shared_rows("comauto353_premium.csv"), "premium")
    _, mean, error, *_ = fx.IBNR_SIM_TABLE(triangle, "csr", None, premiums)[-1]
    assert [32_601 + mean, error] == pytest.approx([37_597, 2401], abs=150)
    assert fx.IBNR_CDF(triangle, "csr", 7399, None, premiums) == pytest.approx(0.8626, abs=0.02)


def test_the_back_test_finds_what_meyers_found_for_mack(capsys):
    backtest.main([str(shared_path("meyers_200.csv").parent), "--models", "mack"])
    _, _, answered, distance, inside, *_ = capsys.readouterr().out.splitlines()[-1].split("|")
    assert [int(answered), float(distance) * 100, float(inside.strip(" %"))] == pytest.approx([199, 23.1, 65.5], abs=1)
