import datetime as dt

import pytest

from tests.templates.support import assert_sound, beside, filled, is_blank, sample, table

LISTING = [
    ["claim_id", "paid", "payment_date", "accident_date"],
    [1, 100, dt.date(2020, 6, 1), dt.date(2020, 3, 1)],
    [1, 50, dt.date(2021, 2, 1), dt.date(2020, 3, 1)],
    [2, 200, dt.date(2021, 12, 31), dt.date(2021, 5, 1)],
    [2, 70, dt.date(2022, 1, 1), dt.date(2021, 5, 1)],
]


def test_the_sample_reconciles():
    book = sample("claims")
    assert_sound(book)
    assert book.value("TotalPaid") == pytest.approx(sum(row[2] for row in table(book, "Payments")[1:]))
    assert book.value("Difference") == 0


def test_columns_are_found_by_heading_and_later_payments_are_left_out():
    book = filled("claims", Payments=LISTING, ValuationDate=dt.date(2021, 12, 31))
    assert book.value("Status") == "No problems found."
    assert table(book, "Triangle") == [["Origin", 12, 24], [2020, 100, 150], [2021, 200, ""]]
    totals = [book.value(name) for name in ("TotalIBNR", "TotalListed", "TotalLater", "TotalPaid", "Difference")]
    assert totals == pytest.approx([100, 420, 70, 350, 0])
    assert beside(book, "TotalListed") == "4 payments. Columns used: accident_date, payment_date and paid"


def test_a_full_grid_of_text_is_reserved_and_says_why_it_is_not_reconciled():
    rows = [["01.03.2020", "31.12.2020", "1,5"], ["01.03.2020", "31.12.2021", "0,5"]] * 9_999
    book = filled("claims", Payments=[["Od", "Do", "Ile"], *rows, *[["15.06.2021", "31.12.2021", "1,5"]] * 2])
    assert_sound(book)
    assert [book.value("TotalPaid"), book.value("TotalIBNR")] == pytest.approx([20_001, 1])
    assert is_blank(book, "Difference")
    assert "stored as text" in beside(book, "TotalListed")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"Payments": LISTING, "AmountColumn": "incurred"}, "in AmountColumn on the Inputs sheet"),
        ({"Grain": "month", "ValuationDate": dt.date(2026, 1, 31)}, "more than 120 periods"),
    ],
)
def test_a_problem_shows_in_words_and_no_reserve_does(settings, words):
    book = filled("claims", **settings)
    assert words in book.value("Status")
    assert is_blank(book, "TotalIBNR", "TotalPaid")
