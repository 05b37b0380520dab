import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.support import column
from tests.triangles import SMALL, plain_reserves, triangles, with_labels

PREMIUMS = [240, 250, 260, 270]
LATEST = np.array([170, 185, 175, 130])
DEVELOPED = LATEST / (LATEST + plain_reserves(SMALL))
RESERVES = (1 - DEVELOPED) * PREMIUMS * 0.7


def test_bornhuetter_ferguson_and_benktander():
    assert column(fx.IBNR_BF_TABLE(SMALL, PREMIUMS, 0.7), "IBNR") == pytest.approx(RESERVES)
    assert fx.IBNR_BF(SMALL, PREMIUMS, "70%", iterations=2) == pytest.approx((1 - DEVELOPED) @ (LATEST + RESERVES))
    assert fx.IBNR_BF(SMALL, PREMIUMS, [0.7, 0.7, 0.7, 1.4]) == pytest.approx(RESERVES.sum() + RESERVES[3])


def test_an_origin_without_losses_still_gets_a_reserve():
    assert fx.IBNR_BF([*SMALL[:3], [0]], PREMIUMS, 0.7) == pytest.approx(RESERVES.sum())


@given(triangles(), st.floats(0, 3))
def test_iteration_tends_to_the_chain_ladder(amounts, loss_ratio):
    reserve = fx.IBNR_BF(amounts, [1e5] * len(amounts), loss_ratio, tail=1.02, iterations=1000)
    assert reserve == pytest.approx(fx.IBNR_CL(amounts, tail=1.02))


@pytest.mark.parametrize(
    "premiums",
    [
        [PREMIUMS],
        ["Premium", *PREMIUMS, None, None],
        [None, *PREMIUMS],
        [*PREMIUMS, 1020],
        [None, "Premium", *PREMIUMS, 1020],
        [*PREMIUMS, 0, 0],
    ],
)
def test_premiums_find_their_origins(premiums):
    rows = [["Paid"], *with_labels(SMALL), ["Total", 460, 495, 350, 170]]
    assert column(fx.IBNR_BF_TABLE(rows, premiums, 0.7), "Premium") == PREMIUMS


def test_premiums_beside_subtotals():
    rows = with_labels(SMALL)
    rows.insert(3, ["Subtotal", 210, 320, 350, 170])
    assert column(fx.IBNR_BF_TABLE(rows, ["Premium", 240, 250, 490, 260, 270], 0.7), "Premium") == PREMIUMS


@pytest.mark.parametrize(
    ("premiums", "message"),
    [
        (PREMIUMS[:3], "3 values for 4 origins"),
        ([*PREMIUMS, 280], "5 values for 4 origins"),
        ([230, *PREMIUMS], "5 values for 4 origins"),
        (250, "1 value for 4 origins"),
        ([240, None, 260, 270], "row 2, column 1 is blank. Enter the value for origin 2002"),
        ([None, 250, 260, 270], "origin 2001"),
        ([240, -250, 260, 270], "0 or more"),
    ],
)
def test_premiums_that_do_not_match(premiums, message):
    with pytest.raises(AktuarError, match=f"premiums: .*{message}"):
        fx.IBNR_BF(with_labels(SMALL), premiums, 0.7)


def test_a_premium_needs_factors_and_an_age():
    with pytest.raises(AktuarError, match="no factor from age 1 to 2"):
        fx.IBNR_BF([[0, *row[1:]] for row in SMALL], PREMIUMS, 0.7)
    gap = [*SMALL[:2], [], *SMALL[2:]]
    assert fx.IBNR_BF(gap, [240, 250, None, 260, 270], 0.7) == pytest.approx(RESERVES.sum())
    with pytest.raises(AktuarError, match="origin 3 has a premium but no amounts"):
        fx.IBNR_BF(gap, [240, 250, 255, 260, 270], 0.7)


@pytest.mark.parametrize("years", [(2001, 2002, 2003, 2004), (2000, 2002, 2003, 2004)])
def test_cape_cod_weighs_origins_by_the_time_between_them(years):
    apart = np.subtract.outer(years, years)
    ratios = [(0.75 ** abs(d) * 1.03**d) @ LATEST / (0.75 ** abs(d) @ (PREMIUMS * DEVELOPED)) for d in apart]
    table = fx.IBNR_CAPE_COD_TABLE(with_labels(SMALL, years), PREMIUMS, decay=0.75, trend=0.03)
    assert column(table, "Expected loss ratio") == pytest.approx(ratios)
    assert table[-1][3:] == pytest.approx([RESERVES / 0.7 @ ratios, 1020, np.average(ratios, weights=PREMIUMS)])


def test_cape_cod_without_decay_is_the_chain_ladder():
    assert fx.IBNR_CAPE_COD(SMALL, PREMIUMS, decay=0) == pytest.approx(sum(plain_reserves(SMALL)))


def test_cape_cod_needs_premium():
    with pytest.raises(AktuarError, match="no loss ratio"):
        fx.IBNR_CAPE_COD(SMALL, [0] * 4)
