"""The sampling study of Szymańska (2012), for any loss."""

import math
from typing import Annotated

import numpy as np

from aktuar_xl.cells import domains
from aktuar_xl.cells.kinds import DEFAULT_SEED, DEFAULT_SIMULATIONS, NonNegative, Seed, Simulations, each
from aktuar_xl.cells.losses import Loss
from aktuar_xl.cells.results import Entry, Table
from aktuar_xl.core.pricing import study
from aktuar_xl.functions._catalogue import Example, worksheet_function
from aktuar_xl.functions._losses import moment_entry

SampleSize = Annotated[int, each(domains.whole_numbers(1, domains.MAX_SIMULATIONS))]

_COIN = ([[0], [10]], 2, 200)


@worksheet_function(category="Pricing", example=Example(_COIN, 10, "some sample of 200 holds two tens", at=(7, 1)))
def SAMPLE_STUDY(
    loss: Loss, sample_size: SampleSize, repeats: Simulations = DEFAULT_SIMULATIONS, seed: Seed = DEFAULT_SEED
) -> Table:
    """Draws many samples from a loss, and shows how their means, sds and medians scatter about the population's.

    Args:
        loss: The population: distribution text, or a range of amounts, which is sampled with replacement.
        sample_size: Number of values in each sample.
        repeats: Number of samples.
        seed: The same seed gives the same draws.
    """
    samples = study.draw_samples(loss, sample_size, repeats, seed)
    means, sds, medians = samples.means, samples.sds, samples.medians
    mean, sd, median = moment_entry(loss, 1), moment_entry(loss, 2), float(loss.quantile(np.array(0.5)))
    variation = sds[means != 0] / means[means != 0]
    rows: dict[str, Entry] = {
        "Population mean": mean,
        "Population SD": sd,
        "Population variance": sd if isinstance(sd, str) else loss.variance,
        "Population median": median,
        "Population skewness": moment_entry(loss, 3),
        "Min mean": means.min(),
        "Max mean": means.max(),
        "Average mean": means.mean(),
        "MSE of mean": mean if isinstance(mean, str) else np.square(means - mean).mean(),
        "Min SD": sds.min(),
        "Max SD": sds.max(),
        "Median SD": float(np.median(sds)),
        "Pooled variance": samples.pooled_variance,
        "Min CV": variation.min() if variation.size else None,
        "Max CV": variation.max() if variation.size else None,
        "Min median": medians.min(),
        "Max median": medians.max(),
        "Average median": medians.mean(),
        "Mean absolute deviation of median": np.abs(medians - median).mean(),
    }
    return Table({"Statistic": list(rows), "Value": list(rows.values())})


@worksheet_function(category="Pricing", example=Example(_COIN, 30, "a mean of 5 and a variance of 25", at=(3, 1)))
def PREMIUM_STUDY(
    loss: Loss,
    sample_size: SampleSize,
    repeats: Simulations = DEFAULT_SIMULATIONS,
    loading: NonNegative = 1,
    seed: Seed = DEFAULT_SEED,
) -> Table:
    """Premiums by five principles from the smallest, average and largest sample mean or median, and the population's.

    Every premium from samples uses their pooled variance. With the same seed, the samples are those of SAMPLE_STUDY.

    Args:
        loss: The population: distribution text, or a range of amounts, which is sampled with replacement.
        sample_size: Number of values in each sample.
        repeats: Number of samples.
        loading: Loading of the expected value, variance and sd principles.
        seed: The same seed gives the same draws.
    """
    samples = study.draw_samples(loss, sample_size, repeats, seed)
    population = study.premiums(*loss.cumulants[:2], float(loss.quantile(np.array(0.5))), loading)
    least, estimate, most = (
        study.premiums(float(pick(samples.means)), samples.pooled_variance, float(pick(samples.medians)), loading)
        for pick in (np.min, np.mean, np.max)
    )
    return Table(
        {
            "Principle": list(population),
            "Population": [value if math.isfinite(value) else moment_entry(loss, 2) for value in population.values()],
            "Min": list(least.values()),
            "Estimate": list(estimate.values()),
            "Max": list(most.values()),
            "Range": [most[name] - least[name] for name in population],
        }
    )
