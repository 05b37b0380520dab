"""The largest errors of total claims against laws that are known without a grid.

python -m tests.benchmarks.total_accuracy [--method panjer] [--only gamma layer]
"""

import argparse
import math
import time

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx
from tests.core.distributions.totals import references as known

LEVELS = (0.01, 0.5, 0.95, 0.995, 0.9999)
MEANS = (0.1, 1, 7, 100, 3000, 100_000)


def counts():
    for mean in MEANS:
        trials = int(3 * mean) + 1
        yield from (known.poisson(mean), known.negative_binomial(mean, 5), known.binomial(trials, mean / trials))
        yield known.fixed(int(mean) + 2)


KINDS = {
    "gamma": lambda: (known.Gammas(*law, count) for law in [(2, 500), (0.1, 1e-6), (400, 1e9)] for count in counts()),
    "normal": lambda: (known.Normals(*law, count) for law in [(1, 3), (-5, 1)] for count in counts()),
    "lomax": lambda: (known.Lomaxes(shape, mean) for shape in (0.5, 0.9, 1.1, 1.5) for mean in (0.1, 7, 100, 3000)),
    "data": lambda: (
        known.Amounts(data, mean)
        for data in (known.IRRATIONAL, known.NEARLY_ROUND, known.WITH_REFUNDS, known.ONE_HUGE)
        for mean in (0.1, 2, 20, 150)
    ),
    "mixture": lambda: (known.Spiked(*law, mean) for law in [(0.3, 1, 1000), (0.97, 2, 50)] for mean in (0.1, 3, 300)),
    "layer": lambda: (known.Capped(limit, known.poisson(mean)) for limit in (0.5, 1, 3) for mean in (0.1, 1, 3)),
}


def errors(case, level, method):
    """The relative errors of the quantile and of TVaR, and the seconds that the quantile took."""
    start = time.process_time()
    found = fx.LOSS_QUANTILE(case.loss, level, case.count, method)
    seconds = time.process_time() - start
    quantile = case.quantile(level, found)
    tvar = case.tvar(level, quantile)
    checked = method == "fft" and math.isfinite(tvar)
    least = case.sd if isinstance(case, known.Normals) else 1e-300  # a total of either sign may be all but 0
    tvar_error = abs(fx.LOSS_TVAR(case.loss, level, case.count) - tvar) / max(abs(tvar), least) if checked else 0.0
    return abs(found - quantile) / max(abs(quantile), least), tvar_error, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--method", default="fft", choices=["fft", "panjer"])
    parser.add_argument("--only", nargs="+", default=list(KINDS), choices=list(KINDS))
    options = parser.parse_args()
    print("Claims    Cases  Refused  Quantile      TVaR  Median ms  Longest ms")
    for kind in options.only:
        results, refused = [], 0
        for case in KINDS[kind]():
            for level in LEVELS:
                try:
                    results.append(errors(case, level, options.method))
                except AktuarError as error:
                    refused += 1
                    print(f"  {case} at {level}: {error}")
                else:
                    if max(results[-1][:2]) > 1e-5:
                        print(f"  {case} at {level}: errors of {results[-1][0]:.1e} and {results[-1][1]:.1e}")
        quantiles, tvars, seconds = map(sorted, zip(*results, strict=True))
        print(
            f"{kind:8}{len(results) + refused:7}{refused:9}{quantiles[-1]:10.1e}{tvars[-1]:10.1e}"
            f"{1000 * seconds[len(seconds) // 2]:11.0f}{1000 * seconds[-1]:12.0f}"
        )


if __name__ == "__main__":
    main()
