import math

import pytest

from tests.templates.support import assert_sound, beside, filled, is_blank, table


def test_it_gives_the_figures_of_the_paper():
    book = filled("ruin", Distribution="exponential(mean=1)", Surplus=10, Loading=0.1, LoadingAbove=0.05, Barrier=10)
    assert_sound(book)
    assert [book.value("RuinProbability"), book.value("TwoLoadingRuin")] == pytest.approx([0.36626, 0.53615], abs=1e-5)
    assert book.value("Capital") == pytest.approx(-11 * math.log(0.005 * 1.1), rel=1e-5)
    assert book.value("AdjustmentCoefficient") == pytest.approx(1 / 11)
    assert 0 < book.value("FiniteRuin") < book.value("RuinProbability")
    assert table(book, "RuinBySurplus")[1][:2] == [0, pytest.approx(1 / 1.1)]
    assert "ClaimRate on the Inputs sheet still has the sample's value" in book.value("Status")


def test_pasted_claims_take_the_place_of_the_distribution_and_blanks_are_no_zeros():
    claims = [["Date", "Loss"], [44000, 1], [44001, 1]]
    book = filled("ruin", Claims=claims, Surplus=0.5, Loading=0.25, LoadingAbove=None, Horizon=None)
    assert_sound(book)
    assert book.value("RuinProbability") == pytest.approx(1 - 0.2 * math.exp(0.5 / 1.25), abs=1e-6)  # constant claims
    assert "2 observed claims (Loss)" in beside(book, "RuinProbability")
    assert is_blank(book, "TwoLoadingRuin", "TwoLoadingCapital", "FiniteRuin")


def test_a_heavy_tail_has_no_adjustment_coefficient_and_that_is_no_problem():
    book = filled("ruin", Distribution="lognormal(mu=0, sigma=1)", Surplus=None, LoadingAbove=None)
    assert_sound(book)
    assert "heavy tail" in beside(book, "AdjustmentCoefficient")
    assert "20 mean claims: 32.9744" in book.value("Status")
