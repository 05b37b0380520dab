"""What must hold for all the deterministic reserving functions, on synthetic triangles and on real ones."""

import collections
import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.core.reserving.expected_loss import bornhuetter_ferguson, cape_cod
from aktuar_xl.core.reserving.factors import Selection
from aktuar_xl.core.reserving.mack import Tail, mack
from aktuar_xl.core.reserving.money import future_payments
from aktuar_xl.core.reserving.one_year import one_year
from aktuar_xl.core.reserving.triangle import Triangle
from tests.support import column, entry, shared_path
from tests.triangles import cells, increments, synthetic, triangles, with_labels


def totals(rows, premiums, incremental=None):
    return [
        fx.IBNR_CL(rows, incremental),
        fx.IBNR_BF(rows, premiums, 0.7, incremental),
        fx.IBNR_CAPE_COD(rows, premiums, incremental, decay=0.8),
        fx.IBNR_MACK_SE(rows, incremental),
        fx.IBNR_MACK_SE(rows, incremental, "regression", sigma="log_linear"),
        fx.IBNR_CDR_SE(rows, incremental),
        fx.IBNR_NPV_TABLE(rows, 0.02, 0.01, incremental, periods_per_year=1)[-1][-1],
    ]


@given(triangles(), st.sampled_from([1e-12, 1e-6, 0.37, 1e12]))
def test_scaling_a_triangle_scales_its_reserves_and_errors(amounts, unit):
    premiums = np.full(len(amounts), 1e5)
    assert np.divide(totals(amounts * unit, premiums * unit), unit) == pytest.approx(totals(amounts, premiums))


@given(triangles())
def test_labels_padding_and_the_incremental_form_change_nothing(amounts):
    premiums = [1e5] * len(amounts)
    dressed = [["Title"], [], *with_labels(cells(increments(amounts)), ages=range(amounts.shape[1])), []]
    assert totals([[None, *row, ""] for row in dressed], premiums, True) == pytest.approx(totals(amounts, premiums))


@given(triangles())
def test_tables_add_up_to_their_totals(amounts):
    premiums = [1e5] * len(amounts)
    reserve, *_, npv = expected = totals(amounts, premiums)
    for table, heading, total in [
        (fx.IBNR_CL_TABLE(amounts), "IBNR", reserve),
        (fx.IBNR_BF_TABLE(amounts, premiums, 0.7), "IBNR", expected[1]),
        (fx.IBNR_CAPE_COD_TABLE(amounts, premiums, decay=0.8), "IBNR", expected[2]),
        (fx.IBNR_MACK_TABLE(amounts), "IBNR", reserve),
        (fx.IBNR_CDR_TABLE(amounts), "IBNR", reserve),
        (fx.IBNR_CASHFLOW_TABLE(amounts, 0.02, 0.01, periods_per_year=1), "NPV", npv),
    ]:
        assert entry(table, "Total", heading) == pytest.approx(total)
        for name in table[0][1:4]:
            assert sum(column(table, name)) == pytest.approx(entry(table, "Total", name))


def figures(amounts, selection):
    errors = mack(Triangle.of(amounts), selection, tail=Tail(1.05, 0.01, 2.0))
    projection, premiums = errors.projection, np.full(amounts.shape[:-1], 1e5)
    return errors.reasons, [
        projection.reserves,
        errors.se,
        errors.total_se,
        one_year(errors).total_se,
        bornhuetter_ferguson(projection, premiums, np.array(0.7), 2).reserves,
        cape_cod(projection, premiums, 0.8, 0.02).reserves,
        future_payments(projection).real,
    ]


@pytest.mark.parametrize("selection", [Selection(), Selection("volume", 5, 1, 1)])
def test_a_batch_gives_each_triangle_its_own_figures_or_reason(selection):
    book = np.array([synthetic(7, 7, seed=seed) for seed in range(6)])
    book[1, :-1, 0], book[2, 0], book[4, 6, 0] = 0, 0, -5
    reasons, batch = figures(book.reshape(2, 3, 7, 7), selection)
    assert sorted(reasons) == [1, 4]
    for index, amounts in enumerate(book):
        reason, alone = figures(amounts, selection)
        assert reason.get(0) == reasons.get(index)
        assert np.isnan(alone[2]) == bool(reason)
        for together, one in zip(batch, alone, strict=True):
            np.testing.assert_allclose(together[divmod(index, 3)], one, rtol=1e-12)


def every_function(rows, premiums):
    """The names of the functions that answer. Any failure but an AktuarError, and any warning, fails the test."""
    calls = dict.fromkeys(["TRIANGLE_INCREMENTAL", "CL_LINK_RATIOS", "CL_FACTORS", "CL_PATTERN", "CL_PROJECT"], ())
    calls |= dict.fromkeys(["IBNR_CL", "IBNR_MACK_SE", "IBNR_CDR_TABLE", "IBNR_TESTS", "IBNR_BACKTEST"], ())
    calls |= {"IBNR_BF_TABLE": (premiums, 0.7), "IBNR_CAPE_COD_TABLE": (premiums,), "TRIANGLE_CHECK": ()}
    calls |= {"IBNR_MACK_TABLE": (False, "simple", 5, 1, 1, None, "log_linear", 1.05)}
    calls |= {"IBNR_NPV_TABLE": (0.02, 0.01, False, None, 1.05, 0.5, 1, premiums)}
    for name, arguments in calls.items():
        try:
            getattr(fx, name)(rows, *arguments)
        except AktuarError as error:
            assert "beyond the numbers" not in str(error), "a NaN was caught late, so the cause is not named"  # noqa: PT017
        else:
            yield name
    with contextlib.suppress(AktuarError):
        fx.CL_TAIL(fx.CL_FACTORS(rows))


@given(st.integers(1, 6), st.integers(1, 6), st.integers(0, 10**6))
def test_sparse_and_negative_amounts_give_a_result_or_a_cause(origins, ages, seed):
    amounts = synthetic(origins, ages)
    amounts += np.random.default_rng(seed).choice([0, 0, 0, 5, 10, 10, -5, np.nan], amounts.shape) - amounts
    assert "TRIANGLE_CHECK" in set(every_function(amounts, [100] * origins))


def test_schedule_p_triangles():
    data = pd.read_csv(shared_path("clrd_1988_1997_squares.csv"))
    book = data.paid.where(data.origin + data.lag <= 1998).to_numpy().reshape(779, 10, 10)
    premiums = data.premium_net.clip(0).to_numpy().reshape(779, 10, 10)[:, :, 0]
    answers = collections.Counter(name for pair in zip(book, premiums, strict=True) for name in every_function(*pair))
    assert answers["IBNR_CL"] >= 720
    assert answers["IBNR_MACK_SE"] >= 600
    assert answers["TRIANGLE_CHECK"] == 779
