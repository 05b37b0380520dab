import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl.cells.grid import to_grid
from aktuar_xl.cells.losses import loss_from_text, read_count, read_loss
from aktuar_xl.cells.spec_text import Spec, parse
from aktuar_xl.core.distributions.counts import Binomial, Poisson

names = st.from_regex(r"[a-z][a-z_]{0,6}", fullmatch=True)
specs = st.recursive(
    st.builds(Spec, names, st.dictionaries(names, st.floats(allow_nan=False, allow_infinity=False), max_size=3)),
    lambda inner: st.builds(Spec, names, st.dictionaries(names, inner, max_size=2)),
    max_leaves=4,
)


@pytest.mark.parametrize(
    ("text", "mean", "sd"),
    [
        ("gamma(mean=4,5; sd=6)", 4.5, 6),
        ("gamma(mean=4.5,sd=6)", 4.5, 6),
        ("gamma(mean=4,5, sd=6)", 4.5, 6),
        (" Inverse-Gaussian ( SD = 1 500 ; Mean = 1e3 ) ", 1000, 1500),
        ("gamma(mean=1,125; sd=6)", 1.125, 6),
        ("gamma(mean=1.125, sd=6)", 1.125, 6),
        ("gamma(mean=1.125,5; sd=1.000)", 1125.5, 1000),
        ("normal(mean=-5%, sd=2%)", -0.05, 0.02),
    ],
)
def test_stored_text_keeps_its_meaning(text, mean, sd):
    law = loss_from_text(text)
    assert (law.mean, law.sd) == pytest.approx((mean, sd))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gamma(2, 3)", "no name"),
        ("exponential(2)", r"exponential\(mean=...\) or exponential\(rate=...\)"),
        ("gamma(mean=1,125, sd=6)", "can mean 1125 or 1.125"),
        ("gamma(mean=1.5; sd=2,5)", "Use one decimal mark"),
        ("gamma(mean=4, sd=6", "its end where a closing bracket"),
        ("gamma(mean=4, sd=6) + 1", "where the end of the text should be"),
        ("gamma(mean=2*2, sd=6)", "where a number should be"),
        ("gamma(mean=4, mean=5)", "gives mean twice"),
        ("lognorm(mu=0, sigma=1)", "Use lognormal"),
        ("lognormal(mu=5000, sigma=1)", "mean of the logarithm"),
        ("lomax(mean=5, sd=4)", "sd must be above the mean"),
        ("poisson(3)", "number of claims, not an amount"),
        ("mix(loss1=constant(1), weight2=1)", "Give each loss one weight"),
        ("layer(loss=3, attachment=1)", "loss is a number"),
        ("gamma(" + " " * 4000 + ")", "limit is 4,000"),
    ],
)
def test_messages(text, message):
    with pytest.raises(AktuarError, match=message):
        loss_from_text(text)


@given(specs)
def test_text_is_read_back_as_it_was_written(spec):
    assert parse(str(spec)) == spec


@given(
    st.text()
    | st.lists(st.sampled_from([*"(),;= -.", "gamma", "mix", "layer", "loss", "mean", "sd", "1", "1e9"])).map("".join)
)
def test_any_text_is_a_loss_or_a_clear_error(text):
    with contextlib.suppress(AktuarError):
        assert 0 <= loss_from_text(text).cdf(np.array(1.0)) <= 1


def test_a_loss_is_one_text_or_amounts():
    assert read_loss(to_grid([[None], ["constant(3)"]])).mean == 3
    assert read_loss(to_grid(["Claims", 1, None, "2,5", 0])).mean == pytest.approx(3.5 / 3)
    with pytest.raises(AktuarError, match="either one text, or only amounts"):
        read_loss(to_grid(["gamma(mean=4, sd=6)", 1]))


def test_a_count_is_text_or_a_whole_number():
    assert read_count(to_grid("poisson(100)")) == Poisson(100)
    assert read_count(to_grid("1 000")) == Binomial(1000, 1)
    with pytest.raises(AktuarError, match=r"poisson\(mean=2.5\)"):
        read_count(to_grid(2.5))
