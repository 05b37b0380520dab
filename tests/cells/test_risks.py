import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl.cells.grid import to_grid
from aktuar_xl.cells.losses import loss_from_text
from aktuar_xl.cells.risks import read_risks

GAMMA, LOMAX = "gamma(mean=4, sd=6)", "lomax(shape=2, scale=1)"


@pytest.mark.parametrize("cells", [[GAMMA, LOMAX], [[GAMMA, None, LOMAX]], ["Distribution", GAMMA, "", LOMAX, None]])
def test_texts_in_any_shape(cells):
    assert read_risks(to_grid(cells)) == [loss_from_text(GAMMA), loss_from_text(LOMAX)]


def test_columns_of_observations_may_differ_in_length():
    risks = read_risks(to_grid([["Fire (EUR)", None, "Motor"], [1, None, "2,5"], [3, None, None]]))
    assert [risk.observations.tolist() for risk in risks] == [[1, 3], [2.5]]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([GAMMA, "gama(mean=1, sd=1)"], "Use gamma.*row 2, column 1"),
        (["pareto", GAMMA], "two meanings"),
        ([GAMMA, True], "row 2, column 1 holds TRUE"),
        ([GAMMA, 5], "among amounts"),
        ([["Fire", "Motor", "Total"], [1, 2, 3]], "column 3.*twice"),
        ([["Fire", "Motor"], [1, None]], "column 2.*observations below"),
        ([GAMMA] * 1001, "limit is 1,000"),
        ([[1] * 1001] * 2, "limit is 1,000"),
    ],
)
def test_what_is_refused(cells, message):
    with pytest.raises(AktuarError, match=message):
        read_risks(to_grid(cells))


cell = st.none() | st.booleans() | st.floats(-9, 9) | st.text(max_size=4) | st.sampled_from([GAMMA, "Fire", "1,5"])


@given(st.lists(st.lists(cell, min_size=2, max_size=2), min_size=1, max_size=3))
def test_any_cells_give_risks_or_a_message(cells):
    try:
        outcome = read_risks(to_grid([*cells, [None, GAMMA if len(cells) % 2 else 1]]))
    except AktuarError as error:
        outcome = error.detail
    assert len(outcome) > 0
