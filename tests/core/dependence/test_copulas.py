"""The copulas against their textbook formulas in high precision, and against each other's definitions."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.support import flat, record

POINTS = [1e-30, 1e-9, 0.003, 0.3, 0.5, 0.51, 0.95, 1 - 1e-9]
TAUS = [-0.999999, -0.3, -1e-9, 1e-12, 0.5, 0.9, 0.999999]
FAMILIES = ["clayton(tau={})", "gumbel(tau={})", "frank(tau={})", "gaussian(tau={})", "t(tau={}, df=4)"]
MEMBERS = [(form, tau) for form in FAMILIES for tau in TAUS if tau > 0 or "gumbel" not in form]


def textbook(family, theta, u, v):
    if family == "clayton":
        base = u**-theta + v**-theta - 1
        return base ** (-1 / theta) if base > 0 else mp.mpf(0)
    if family == "gumbel":
        return mp.exp(-(((-mp.log(u)) ** theta + (-mp.log(v)) ** theta) ** (1 / theta)))
    top = mp.exp(-theta * u) + mp.exp(-theta * v) - mp.exp(-theta * (u + v)) - mp.exp(-theta)
    return -mp.log(top / (1 - mp.exp(-theta))) / theta


@pytest.mark.parametrize(("form", "tau"), [member for member in MEMBERS if member[0] in FAMILIES[:3]])
def test_archimedean_forms_keep_their_digits_in_both_tails(form, tau):
    family = form.partition("(")[0]
    theta = record(fx.COPULA_INFO(form.format(tau)))["Parameter"]
    forms = {
        "joint": lambda u, v: textbook(family, mp.mpf(theta), u, v),
        "dual": lambda u, v: u + v - textbook(family, mp.mpf(theta), u, v),
        "survival": lambda u, v: u + v - 1 + textbook(family, mp.mpf(theta), 1 - u, 1 - v),
    }
    for kind, exact in forms.items():
        with mp.workdps(120):
            expected = [float(exact(mp.mpf(u), mp.mpf(v))) for u, v in itertools.product(POINTS, POINTS)]
        found = flat(fx.COPULA_CDF(f"{family}(theta={theta!r})", POINTS, [POINTS], kind))
        assert found == pytest.approx(expected, rel=1e-9 if tau < -0.9 else 1e-12, abs=1e-90)


@pytest.mark.parametrize("df", [None, 0.5, 1, 4, 7.5])
@pytest.mark.parametrize("rho", [-0.95, 0.0, 0.6, 0.999])
def test_elliptical_copulas_match_the_integral_of_the_conditional_law(rho, df):
    law = scipy.stats.norm() if df is None else scipy.stats.t(df)
    given_first = scipy.stats.norm() if df is None else scipy.stats.t(df + 1)
    text = f"gaussian(rho={rho})" if df is None else f"t(rho={rho}, df={df})"
    nodes, weights = np.polynomial.legendre.leggauss(20)
    for u, v in [(1e-12, 1e-10), (0.01, 0.02), (0.3, 0.6), (0.2, 0.97)]:
        edges = math.log(u) - np.append(np.geomspace(50, 1e-3, 120), 0)
        halves = np.diff(edges)[:, None] / 2
        ranks = np.exp(edges[:-1, None] + halves * (nodes + 1))
        h = law.ppf(ranks)
        spread = np.sqrt((1 - rho**2) * (1 if df is None else (df + h**2) / (df + 1)))
        expected = (given_first.cdf((law.ppf(v) - rho * h) / spread) * ranks * halves @ weights).sum()
        assert fx.COPULA_CDF(text, u, v) == pytest.approx(expected, rel=1e-9, abs=1e-200)


@pytest.mark.parametrize("tau", [*TAUS, 1 - 1e-12])
@pytest.mark.parametrize("form", FAMILIES[3:])
def test_elliptical_copulas_at_the_medians_follow_sheppard(form, tau):
    assert fx.COPULA_CDF(form.format(tau), 0.5, 0.5) == pytest.approx((1 + tau) / 4, rel=1e-12, abs=0)


@given(
    st.sampled_from(FAMILIES),
    st.floats(-0.9999, 0.9999),
    st.lists(st.floats(0, 1), min_size=2, max_size=2).map(sorted),
    st.lists(st.floats(0, 1), min_size=2, max_size=2).map(sorted),
)
def test_every_member_is_a_copula(form, tau, u, v):
    text = form.format(abs(tau) if "gumbel" in form else tau)
    (a, b), (c, d) = fx.COPULA_CDF(text, u, [v])
    assert a - b - c + d >= -1e-13
    assert max(u[0] + v[0] - 1, 0) - 1e-15 <= a <= min(u[0], v[0]) + 1e-15
    assert fx.COPULA_CDF(text, u[0], [[0, 1]]) == [[0, pytest.approx(u[0], abs=1e-16)]]


@pytest.mark.parametrize(("form", "tau"), MEMBERS)
def test_tau_comes_back(form, tau):
    assert record(fx.COPULA_INFO(form.format(tau)))["Tau"] == pytest.approx(tau, rel=1e-13, abs=0)


@pytest.mark.parametrize("theta", [1e-6, 1.9, 2.1, -5, 300])
def test_frank_tau_follows_the_debye_integral(theta):
    with mp.workdps(40):
        debye = mp.quad(lambda t: t / mp.expm1(t), [0, theta / 10, theta]) / theta
        expected = float(1 - 4 * (1 - debye) / theta)
    assert record(fx.COPULA_INFO(f"frank(theta={theta})"))["Tau"] == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("text", [*(form.format(0.4) for form in FAMILIES), "t(tau=-0.3, df=2)", "clayton(tau=-0.5)"])
def test_tail_dependence_is_the_limit_that_defines_it(text):
    info, tail = record(fx.COPULA_INFO(text)), 1e-100
    assert info["Lower tail"] == pytest.approx(fx.COPULA_CDF(text, tail, tail) / tail, abs=1e-9)
    assert info["Upper tail"] == pytest.approx(fx.COPULA_CDF(text, tail, tail, "survival") / tail, abs=1e-9)


def test_copulas_without_a_parameter():
    assert fx.COPULA_INFO("independence")[1] == ["", 0, 0, 0]
    assert fx.COPULA_INFO("comonotonic")[1] == ["", 1, 1, 1]
    assert fx.COPULA_INFO("countermonotonic")[1] == ["", -1, 0, 0]
    assert fx.COPULA_INFO("gumbel(tau=0)")[1] == [1, 0, 0, 0]
    assert fx.COPULA_CDF("gaussian(rho=-1)", 0.75, 0.5) == fx.COPULA_CDF("clayton(theta=-1)", 0.75, 0.5) == 0.25


@pytest.mark.parametrize(
    "text",
    [*(form.format(tau) for form, tau in MEMBERS), "frank(theta=0.9)", "independence", "countermonotonic"],
)
def test_draws_follow_the_distribution_function(text):
    size, points = 20_000, np.array([0.05, 0.4, 0.9, 1])
    draws = np.array(fx.COPULA_SAMPLE(text, size))
    expected = np.array(fx.COPULA_CDF(text, points, points[None]))
    found = (draws[:, 0] <= points[:, None]).astype(float) @ (draws[:, 1] <= points[:, None]).T / size
    assert (np.abs(found - expected) <= 4.5 * np.sqrt(expected * (1 - expected) / size) + 1e-12).all()
    assert 0 < draws.min() < draws.max() < 1


def test_the_seed_decides_the_draws():
    assert fx.COPULA_SAMPLE("t(tau=0.2, df=3)", 5) == fx.COPULA_SAMPLE("t(tau=0.2, df=3)", 5, 1)
    assert fx.COPULA_SAMPLE("t(tau=0.2, df=3)", 5) != fx.COPULA_SAMPLE("t(tau=0.2, df=3)", 5, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gumbel(theta=0.5)", "reciprocal convention.*theta=2"),
        ("gumbel(tau=-0.1)", "no negative dependence"),
        ("clayton(tau=1)", "comonotonic"),
        ("clayton(theta=-2)", "from -1"),
        ("clayton(0.5)", r"clayton\(tau=...\) or clayton\(theta=...\)"),
        ("gaussian(rho=1.5)", "from -1 to 1"),
        ("t(tau=0.5)", "df"),
        ("t(tau=0.5, df=0)", "df is 0"),
        ("gumble(tau=0.5)", "Use gumbel"),
        (0.5, "a copula as text"),
    ],
)
def test_a_wrong_copula_is_explained(text, message):
    with pytest.raises(AktuarError, match=f"COPULA_INFO, copula: .*{message}"):
        fx.COPULA_INFO(text)
