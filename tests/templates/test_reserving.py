import numpy as np
import pytest

from aktuar_xl.functions._samples import TAYLOR_ASHE
from tests.support import shared_rows
from tests.templates.support import assert_sound, beside, filled, is_blank, sample, table

SMALL = [
    ["Year", 12, 24, 36, 48],
    [2021, 100, 150, 165, 170],
    [2022, 110, 170, 190],
    [2023, 120, 200],
    [2024, 130],
]
PREMIUMS = [["Premium"], [200], [220], [240], [260]]


def test_the_sample_gives_the_published_figures():
    book = sample("reserving")
    assert_sound(book)
    assert "Taylor and Ashe" in book.value("Status")
    figures = [book.value(name) for name in ("TotalIBNR", "MackSE", "OneYearSE")]
    assert figures == pytest.approx([18_680_856, 2_447_095, 1_778_968], abs=0.5)
    assert beside(book, "TotalIBNR") == "Chain ladder: volume-weighted average, no tail"


def test_a_smaller_triangle_leaves_no_row_and_no_premium_of_the_sample():
    book = filled("reserving", Triangle=SMALL)
    assert_sound(book)
    first, second, third = 520 / 330, 355 / 320, 170 / 165
    reserve = 190 * (third - 1) + 200 * (second * third - 1) + 130 * (first * second * third - 1)
    assert book.value("TotalIBNR") == pytest.approx(reserve)
    assert [row[0] for row in table(book, "Reserves")] == ["Origin", 2021, 2022, 2023, 2024, "Total"]
    assert is_blank(book, "BornhuetterFergusonIBNR", "BenktanderIBNR", "CapeCodIBNR")
    assert "The sample in Premiums" in book.value("Status")


def test_judgement_reaches_the_basis_and_all_that_follows():
    book = filled(
        "reserving",
        Triangle=SMALL,
        Premiums=PREMIUMS,
        LossRatio=0.9,
        Basis="bornhuetter_ferguson",
        Exclusions=[[None], [None], ["x"]],
        TypedFactors=[[None, 1.2]],
        Tail=1.05,
        DiscountCurve=[[0.0]],
        Model="mack",
    )
    assert_sound(book)
    factors = [320 / 210, 1.2, 170 / 165]
    to_ultimate = 1.05 * np.cumprod([1, *factors[::-1]])
    reserve = 0.9 * np.dot([200, 220, 240, 260], 1 - 1 / to_ultimate)
    assert table(book, "SelectedFactors") == [pytest.approx(factors)]
    assert [book.value("TotalIBNR"), book.value("PresentValue")] == pytest.approx([reserve, reserve])
    assert book.value("ConfidenceLevel") == pytest.approx(0.5, abs=0.02)
    assert beside(book, "TotalIBNR") == (
        "Bornhuetter-Ferguson: expected loss ratio 90%; volume-weighted average, 1 excluded, 1 typed over, tail 1.05"
    )


def test_the_largest_triangle_fits_and_its_labels_give_the_period():
    rows = [[f"{2010 + i // 4}Q{i % 4 + 1}", *(100.0 * (j + 1) for j in range(60 - i))] for i in range(60)]
    triangle = [["Origin", *range(3, 181, 3)], *rows]
    book = filled("reserving", Triangle=triangle, Model="", Discount=0.04, Timing=1, Capital=1000)
    assert_sound(book)
    periods = np.arange(1, 60)
    payments = 100 * (60 - periods)
    assert table(book, "Reserves")[-1][:4] == ["Total", 183_000, pytest.approx(360_000), pytest.approx(177_000)]
    assert book.value("PresentValue") == pytest.approx(payments @ 1.04 ** (-periods / 4))
    capital = 1000 * payments[::-1].cumsum()[::-1] / payments.sum()
    assert book.value("RiskMargin") == pytest.approx(0.06 / 4 * capital @ 1.04 ** (-periods / 4))


def test_a_bare_triangle_of_two_ages_says_what_it_cannot_give():
    book = filled("reserving", Triangle=[[100, 150], [110]])
    assert_sound(book)
    assert book.value("TotalIBNR") == pytest.approx(55)
    assert table(book, "SelectedFactors") == [[1.5]]
    assert beside(book, "MackSE").startswith("Not available. IBNR_MACK_TABLE")
    assert "PeriodsPerYear" in beside(book, "PresentValue")


def test_a_typed_factor_mends_an_age_that_has_no_average():
    book = filled("reserving", Triangle=[[0, 100, 150], [0, 110], [50]], TypedFactors=[[3]])
    assert book.value("TotalIBNR") == pytest.approx(55 + 50 * (3 * 1.5 - 1))


@pytest.mark.parametrize(
    ("settings", "words", "calls_fail"),
    [
        ({"Triangle": [*SMALL[:2], [2022, 110, "n/a", 190], *SMALL[3:]]}, "row 3, column 3 holds the text", True),
        ({"Triangle!BL7": 5}, "outside the yellow grid", False),
        ({"Triangle": SMALL, "Basis": "Cape Cod"}, "Cape Cod, lacks its inputs", False),
    ],
)
def test_a_problem_shows_in_words_and_no_reserve_does(settings, words, calls_fail):
    book = filled("reserving", **settings)
    assert book.value("Status").startswith("Problem: ")
    assert words in book.value("Status")
    assert is_blank(book, "TotalIBNR", "PresentValue", "ReserveQuantile")
    assert len(book.failures) == calls_fail


def test_a_paste_over_the_sample_without_clearing_it_is_a_problem():
    rows = [["Origin", *range(12, 121, 12)], *([origin, *row] for origin, row in enumerate(TAYLOR_ASHE, 1))]
    rows[1][1:3] = 350_000, 1_100_000
    assert "part of the sample is left in Triangle" in filled("reserving", Triangle=rows).value("Status")


def test_a_mistyped_option_is_a_problem_though_its_result_is_optional():
    assert filled("reserving", Model="bootstrp").value("Status").startswith("Problem: IBNR_SIM_TABLE, model")


def test_a_trapezoid_with_quarterly_ages_is_shown_whole():
    book = filled("reserving", Triangle=shared_rows("quarterly_paid.csv"))
    assert_sound(book)
    assert len(table(book, "SelectedFactors")[0]) == 44
    assert "The Check sheet has cautions" in book.value("Status")
