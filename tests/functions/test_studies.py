import math

import pytest
from scipy import stats

from aktuar_xl import functions as fx
from aktuar_xl.core.errors import BadInput
from tests.support import column, entry

NORMAL = ("normal(mean=50, sd=2)", 401, 4000)


def statistics(*arguments):
    return dict(fx.SAMPLE_STUDY(*arguments)[1:])


def test_statistics_follow_sampling_theory():
    found, error = statistics(*NORMAL), 2 / math.sqrt(401)
    assert [found[f"Population {name}"] for name in ("mean", "SD", "variance", "median", "skewness")] == [
        50,
        2,
        4,
        50,
        0,
    ]
    assert found["MSE of mean"] == pytest.approx(error**2, rel=0.08)
    assert found["Mean absolute deviation of median"] == pytest.approx(error, rel=0.05)  # sqrt(pi/2) sqrt(2/pi) of it
    assert found["Pooled variance"] == pytest.approx(4, rel=0.005)
    assert found["Median SD"] == pytest.approx(2 * math.sqrt(stats.chi2.median(400) / 401), rel=0.003)
    for name, centre, spread in [
        ("mean", 50, error),
        ("median", 50, error * math.sqrt(math.pi / 2)),
        ("SD", 2, error / math.sqrt(2)),
        ("CV", 0.04, error / math.sqrt(2) / 50),
    ]:
        assert 3 < (centre - found[f"Min {name}"]) / spread < 5
        assert 3 < (found[f"Max {name}"] - centre) / spread < 5


def test_premiums_come_from_the_same_samples():
    found, table = statistics(*NORMAL), fx.PREMIUM_STUDY(*NORMAL, 0.5)
    pooled = found["Pooled variance"]
    assert column(table, "Population") == [50, 75, 52, 51, 50]
    for heading, word in [("Min", "Min"), ("Estimate", "Average"), ("Max", "Max")]:
        mean, median = found[f"{word} mean"], found[f"{word} median"]
        expected = [mean, 1.5 * mean, mean + pooled / 2, mean + math.sqrt(pooled) / 2, median]
        assert column(table, heading) == pytest.approx(expected)
    assert entry(table, "expected_value", "Range") == pytest.approx(1.5 * (found["Max mean"] - found["Min mean"]))


def test_the_gamma_population_of_the_paper():
    found = statistics("gamma(mean=4.9973, sd=5.4278)", 500)
    printed = {"MSE of mean": 0.0596, "Median SD": 5.4051, "Mean absolute deviation of median": 0.1850}
    assert {name: found[name] for name in printed} == pytest.approx(printed, rel=0.06)


def test_missing_moments_are_words():
    heavy = ("lomax(shape=1.5, scale=1)", 10, 10)
    assert "does not exist" in statistics(*heavy)["Population variance"]
    assert "does not exist" in entry(fx.PREMIUM_STUDY(*heavy), "sd", "Population")
    assert statistics([0], 3, 3)["Min CV"] == ""


def test_a_study_beyond_the_budget_is_refused():
    with pytest.raises(BadInput, match="fewer repeats"):
        fx.SAMPLE_STUDY("exponential(mean=1)", 1_000_000, 1_000_000)
