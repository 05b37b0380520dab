import math

import pytest

from tests.templates.support import assert_sound, beside, filled, is_blank, sample, table


def test_the_sample_is_the_figure_of_the_paper():
    book = sample("aggregation")
    assert_sound(book)
    at_95, *_, at_99 = table(book, "PairBounds")[1:]
    assert at_95[:7] == pytest.approx([0.95, 8.99320, 12.05702, 9.10720, 12.04497, 10.74431, 11.83190], abs=1e-4)
    assert at_99[:7] == pytest.approx([0.99, 13.81671, 17.26751, 13.93551, 17.26543, 15.97057, 17.22802], abs=1e-4)
    assert book.value("PairLowerVaR") < book.value("FittedVaR") < book.value("PairUpperVaR")


def test_own_risks_leave_the_sample_observations_out():
    risks = [["Risk", "Distribution"], ["A", "exponential(mean=1)"], ["B", "exponential(mean=1)"]]
    book = filled("aggregation", Risks=risks, Level=0.95, LowestLevel=0.9)
    assert_sound(book)
    assert [book.value("UpperVaR"), book.value("PairUpperVaR")] == pytest.approx([2 * math.log(40)] * 2, rel=1e-4)
    assert is_blank(book, "FittedCopula", "FittedVaR")


def test_own_observations_are_summed_without_their_dates_and_totals():
    rows = [[44000 + n, n, 2 * n, 3 * n, 6 * n] for n in range(1, 21)]
    book = filled("aggregation", Observations=[["Date", "A", "B", "C", "Total"], *rows], SecondRisk=3, Level=0.88)
    assert_sound(book)
    assert book.value("ComonotonicVaR") == 6 * 18
    assert beside(book, "UpperVaR").startswith("A, B, C at 88%")
    assert [book.value("FittedCopula"), book.value("FittedVaR")] == ["comonotonic", pytest.approx(4 * 18)]


def test_a_first_risk_in_the_place_of_the_headings_is_not_skipped_in_silence():
    book = filled("aggregation", Risks=[[name, "exponential(mean=1)"] for name in "ABC"])
    assert "the first row of Risks is for headings" in book.value("Status")
    assert is_blank(book, "UpperVaR")
