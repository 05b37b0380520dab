import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from aktuar_xl.cells.losses import loss_from_text
from aktuar_xl.cells.spec_text import parse


@given(st.floats(1e-3, 1e5) | st.integers(1, 99_999).map(lambda n: n / 1000), st.floats(1e-9, 1e15))
def test_text_survives_a_round_trip_in_both_decimal_styles(shape, scale):
    text = fx.DIST_TEXT("Gamma", "shape", shape, " SCALE", scale)
    for style in (text, text.replace(",", ";").replace(".", ",")):
        assert parse(style).parameters == {"shape": shape, "scale": scale}


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (("negative binomial", "mean", "1 000", "sd", "40,5"), "negative_binomial(mean=1000, sd=40.5)"),
        (("t", "tau", "50%", "df", 4), "t(tau=0.5, df=4)"),
        (("independence",), "independence"),
        (("poisson", None, None, "mean", 3), "poisson(mean=3)"),
    ],
)
def test_counts_and_copulas(arguments, text):
    assert fx.DIST_TEXT(*arguments) == text


def test_layers_and_mixtures_nest():
    mixture = fx.DIST_MIX(
        [["Loss"], ["constant(value=9)"], [None], ["constant(value=3,5)"]], ["Weight", 0.25, "", 0.75]
    )
    assert loss_from_text(fx.DIST_LAYER(mixture, 3, 4)).mean == 0.25 * 4 + 0.75 * 0.5
    assert loss_from_text(fx.DIST_LAYER(mixture, 3)).mean == 0.25 * 6 + 0.75 * 0.5


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (fx.DIST_TEXT, ("gamma", "mean", 4), r"Write gamma\(shape=..., scale=...\)"),
        (fx.DIST_TEXT, ("gamma", "mean", 4, "sd"), "value2: this is blank"),
        (fx.DIST_TEXT, ("gamma", "mean", 4, "mean", 5), "name2: this parameter is given twice"),
        (fx.DIST_TEXT, ("gamma", "mean", 4, "sd", -1), "sd is -1. It must be above 0"),
        (fx.DIST_TEXT, ("pareto", "shape", 4), "lomax.* or pareto1"),
        (fx.DIST_LAYER, ([1, 2], 1), "loss: this takes one text"),
        (fx.DIST_LAYER, ("layer(loss=" * 7 + "constant(1)" + ")" * 7, 0), "deeper than the limit of 8"),
        (fx.DIST_MIX, (["constant(1)", "constant(2)"], [0.5, 0.4]), "weights: .*add up to 0.9"),
        (fx.DIST_MIX, (["constant(1)", "constant(2)"], [1, None]), "weights: row 2, column 1 is blank"),
        (fx.DIST_MIX, (["constant(1)", "gama(mean=1, sd=1)"], [0.5, 0.5]), "losses: .*Use gamma.*row 2, column 1"),
        (fx.DIST_MIX, (["constant(1)"] * 200, [0.005] * 200), "losses: .*limit is 4,000"),
    ],
)
def test_messages(function, arguments, message):
    with pytest.raises(AktuarError, match=message):
        function(*arguments)
