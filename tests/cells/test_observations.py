import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx

CLAIMS = [310.5, 95.0, 1200.0, 48.25, 770.0, 15.0, 2050.0, 430.0, 66.0, 905.0, 128.0]
READERS = {
    "loss": lambda cells: fx.PREMIUM_PRINCIPLE("pure", cells),
    "claims": lambda cells: fx.DIST_FIT(cells, "exponential"),
    "losses": lambda cells: fx.VAR_BOUNDS_MANY(cells, 0.5),
}


@pytest.mark.parametrize("argument", READERS)
@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    ("heading", "numbers", "words"),
    [
        ("Date", [45000, 45010, 45400], "dates"),
        ("Data szkody", [45000, 45010, 45400], "dates"),
        ("Schadendatum", [20230101, 20230105, 20240101], "dates"),
        ("accident_year", [2021, 2021, 2023], "years"),
        ("IDpol", [1552, 1010996, 4024277], "codes"),
        ("Claim no.", [7, 8, 11], "codes"),
        ("Lp.", [1, 2, 3], "codes"),
        ("Limit", [5000, 5000, 9000], "as losses"),
        ("Razem", [10, 20, 60], "twice"),
    ],
)
def test_a_listings_other_columns_are_refused(argument, as_frame, heading, numbers, words):
    rows = [list(pair) for pair in zip([10, 20, 60], numbers, strict=True)]
    cells = pd.DataFrame(rows, columns=["Loss", heading]) if as_frame else [["Loss", heading], *rows]
    with pytest.raises(AktuarError, match=f'{argument}: column 2 is headed "{heading}".*{words}.*Leave that column'):
        READERS[argument](cells)


@pytest.mark.parametrize("heading", ["Motor", "Data", "Paid to date", "Year 2", "Total loss", "Casino", "Paid"])
def test_columns_of_amounts_are_pooled_whatever_their_headings(heading):
    second = [5000, 7000] if "date" in heading else [50, 70]
    cells = [["Fire", heading], [10, second[0]], [30, second[1]]]
    assert READERS["loss"](cells) == pytest.approx((40 + sum(second)) / 4)


@pytest.mark.parametrize("heading", ["Total", "Data", "Limit"])
def test_a_lone_column_may_have_any_heading(heading):
    assert READERS["loss"]([[heading], [45000], [47000]]) == 46000


def test_a_header_of_years_is_refused():
    with pytest.raises(AktuarError, match="row 1 holds years"):
        READERS["loss"]([[2022, 2023], [10, 20], [30, 40]])


@pytest.mark.parametrize("argument", READERS)
@pytest.mark.parametrize(
    ("cells", "place"),
    [
        (["Loss", *CLAIMS, None, sum(CLAIMS), None], "row 14, column 1"),
        ([[*CLAIMS, sum(CLAIMS)]], "row 1, column 12"),
        ([[1, claim] for claim in [*CLAIMS, sum(CLAIMS)]], "row 12, column 2"),
    ],
)
def test_a_total_under_the_amounts_is_refused(argument, cells, place):
    with pytest.raises(AktuarError, match=f"{place} holds 6017.75, the sum of the others"):
        READERS[argument](cells)


@pytest.mark.parametrize("claims", [[100, 200, 300, 600], [10] * 20 + [200], [*CLAIMS, 6017], [*CLAIMS, 1e12, 1e12]])
def test_a_large_last_claim_is_no_total(claims):
    assert READERS["loss"](claims) == pytest.approx(np.mean(claims))


@given(st.lists(st.integers(100, 5000), min_size=10, max_size=30, unique=True))
def test_amounts_are_read_and_their_total_never_is(claims):
    assert READERS["loss"]([*claims, 1]) == pytest.approx(np.mean([*claims, 1]))
    with pytest.raises(AktuarError, match="Leave the total out"):
        READERS["loss"]([*claims, sum(claims)])
