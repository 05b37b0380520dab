import math

import numpy as np
import pytest
import scipy

from tests.templates.support import assert_sound, beside, filled, is_blank, sample, table


def test_the_sample_has_the_moments_of_a_compound_poisson_total():
    book = sample("portfolio")
    assert_sound(book)
    claims = np.array([row[0] for row in table(book, "Claims")[1:]])
    mean, sd = claims.sum(), math.sqrt(claims @ claims)
    assert book.value("TotalMean") == pytest.approx(mean)
    assert book.value("Premium") == pytest.approx(mean + book.value("SafetyFactor") * sd)
    assert book.value("BestFit").startswith("lognormal(")
    assert len(table(book, "SafetyFactors")) == 9
    assert sum(isinstance(premium, float) for (premium,) in book.rows("PrinciplePremiums")) == 11  # all but max_loss


def test_own_claims_leave_the_other_samples_out():
    book = filled("portfolio", Claims=[["Policy", "Loss"], *([n, 10] for n in range(1200))], ExpectedClaims=20)
    assert_sound(book)
    assert book.value("Premium") == pytest.approx(10 * scipy.stats.poisson.ppf(0.95, 20))
    assert is_blank(book, "GroupsPremium", "CollectiveMean")
    assert beside(book, "GroupsPremium") == "Needs risk groups, on the Groups sheet."


def test_groups_keep_their_names_across_an_empty_row_and_ratios_lose_the_sample_weights():
    groups = [["Group", "Policies", "Mean", "SD", "Skewness"], ["A", 100, 10, 3, 0], [], ["B", 100, 20, 4, 0]]
    ratios = [["North", 1, 3], ["South", 5, 7]]
    book = filled("portfolio", Groups=groups, Ratios=ratios, GroupFormula="normal", SampleSize=None)
    assert_sound(book)
    assert book.value("GroupsPremium") == pytest.approx(3000 + 50 * 1.6448536)
    assert [row[:2] for row in table(book, "Allocation")[1:]] == [["A", 100], ["B", 100], ["Total", 200]]
    assert [row[-1] for row in table(book, "Credibility")[1:]] == pytest.approx([2.25, 5.75, 4])


def test_a_truncated_fit_counts_the_claims_that_are_too_small_to_be_listed():
    claims = [[150], [200], [250]]
    book = filled("portfolio", Claims=claims, Truncation=100, ClaimSize="exponential", ExpectedClaims=10, CountSD=5)
    assert_sound(book)
    assert book.value("TotalMean") == pytest.approx(100 * 10 * math.e)


def test_a_typed_law_needs_no_claims_and_an_infinite_variance_is_explained():
    law = "lomax(shape=1.5, scale=10)"
    book = filled("portfolio", Claims=None, ClaimSize=law, ExpectedClaims=5, SampleSize=None)
    assert_sound(book)
    assert book.value("TotalMean") == pytest.approx(100)
    assert is_blank(book, "SafetyFactor")
    assert "infinite variance" in beside(book, "SafetyFactor")
