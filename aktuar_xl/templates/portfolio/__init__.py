"""Private. The portfolio template: from claim amounts and risk groups to safety factors and premiums."""

from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.charts import draw_across
from aktuar_xl.templates.kit.formulas import percent, when, words
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.portfolio.claims import model_claims
from aktuar_xl.templates.portfolio.groups import price_groups
from aktuar_xl.templates.portfolio.premiums import principles, safety_factors, sampling_study, total_claims

_INPUTS = ("Claims", "Inputs", "Groups", "Ratios", "Weights")
_RESULTS = ("Fits", "Total", "Premiums", "Allocation", "Credibility", "Study")


def lay_out() -> Book:
    book = Book("Portfolio", ("Summary", *_INPUTS, *_RESULTS))
    settings = Settings(book)
    settings.section("The premium")
    eps = settings.entry(
        "Chance of a loss", "Eps", 0.05, "The accepted probability that claims exceed the premium.", "rate"
    )
    seed = settings.entry("Seed", "Seed", 1, "For the bootstrap and the sampling study.")
    model = model_claims(book, settings)
    total = total_claims(book, model, eps)
    safety, columns = safety_factors(book, model, total, eps, seed)
    groups, collective = price_groups(book, settings, model.claims, eps)
    principles(book, settings, model, total, eps)
    sampling_study(book, settings, model, seed)

    page = book.page(
        "Summary",
        "Portfolio premium",
        "Clear the yellow grid on the Claims sheet and paste your claim amounts. Set the expected number of claims and "
        "the accepted chance of a loss on Inputs. Fill Groups to share a premium among risk groups, and Ratios and "
        "Weights for credibility.",
    )
    page.take(height=6)
    method = total.premium.method(words("Total claims exceed it with probability {}; exact, by FFT", percent(eps)))
    page.figure("Premium", "Premium", total.premium.area, "amount", method, main=True)
    mean = total.moments.first("Mean")
    described = f"IF(ISNUMBER({mean}),{words('For {}', model.described)},{words('The mean {}', mean)})"
    page.figure(
        "Mean of total claims", "TotalMean", when(f"ISNUMBER({mean})", mean), "amount", total.moments.method(described)
    )
    method = safety.method('"The premium less the mean, in standard deviations of the total"')
    page.figure("Safety factor", "SafetyFactor", safety.entry('"Exact"', "Factor"), "factor", method)
    page.show(groups, "GroupsPremium")
    page.show(collective, "CollectiveMean")
    page.heading("The approximations beside the exact safety factor")
    page.table(columns, "SafetyFactors", stressed="Exact")
    draw_across(page, total.chart)
    return book
