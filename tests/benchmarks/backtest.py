"""How often each reserve model's intervals held what insurers later paid.

    python -m tests.benchmarks.backtest SQUARES.csv [--only COMPANIES.csv] [--valuation YEAR] [--models csr mack]

SQUARES.csv is the CAS Schedule P data in long form, with the columns line, company_code, origin, lag, paid and
premium_net. COMPANIES.csv lists the line and company_code of those to test. A folder may stand for both, if it holds
clrd_1988_1997_squares.csv and meyers_200.csv.

Each square is cut at the valuation year, and the model's distribution function is read at what was really paid up to
the last lag that the triangle has. If the model is right, these percentiles are uniform.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from aktuar_xl import AktuarError
from aktuar_xl import functions as fx

MODELS = ("csr", "mack", "bootstrap", "bcl", "bcl_scollnik", "bcl_prior(factor_sd=0.001)")
KEY = ["line", "company_code"]


def cases(squares, only=None, valuation=None):
    """For each company and line: the paid triangle, the premiums, and the reserve that it turned out to need."""
    if only is not None:
        squares = squares.merge(only[KEY].drop_duplicates())
    valuation = valuation or squares["origin"].max()
    size = valuation - squares["origin"].min() + 1
    for _, rows in squares[(squares["origin"] <= valuation) & (squares["lag"] <= size)].groupby(KEY):
        square = rows.pivot(index="origin", columns="lag", values="paid").astype(float)
        triangle = square.where(np.add.outer(square.index.to_numpy(), square.columns.to_numpy()) - 1 <= valuation)
        outcome = square.iloc[:, -1].sum() - triangle.ffill(axis=1).iloc[:, -1].sum()
        yield triangle, rows.groupby("origin")["premium_net"].first().to_numpy(), float(outcome)


def percentiles(model, tests, seed=1):
    """Of the outcomes, for the triangles that the model answers."""
    found = []
    for triangle, premiums, outcome in tests:
        try:
            found.append(fx.IBNR_CDF(triangle, model, outcome, False, premiums if model == "csr" else None, seed=seed))
        except AktuarError:
            continue
    return np.sort(found)


def ks_distance(ordered):
    """Kolmogorov and Smirnov's, from the uniform law."""
    steps = np.arange(ordered.size + 1) / ordered.size
    return max((steps[1:] - ordered).max(), (ordered - steps[:-1]).max())


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the squares, or the folder that holds both files")
    parser.add_argument("--only", type=Path, help="the companies to test; by default all")
    parser.add_argument("--valuation", type=int, help="by default the last origin year")
    parser.add_argument("--models", nargs="+", default=MODELS)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(argv)
    data, only = options.data, options.only
    if data.is_dir():
        data, only = data / "clrd_1988_1997_squares.csv", only or data / "meyers_200.csv"
    tests = list(cases(pd.read_csv(data), only and pd.read_csv(only), options.valuation))

    print(f"{len(tests)} triangles. A KS distance above {1.36 / len(tests) ** 0.5:.3f} rejects a model at 5%.\n")
    print("| Model | Answered | KS distance | Inside the 90% interval | Below | Above | CPU seconds a triangle |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for model in options.models:
        start = time.process_time()
        found = percentiles(model, tests, options.seed)
        seconds = (time.process_time() - start) / len(tests)
        if not found.size:
            print(f"{model} answered none.", file=sys.stderr)
            continue
        below, above = (found < 0.05).mean(), (found > 0.95).mean()
        shares = f"{1 - below - above:.1%} | {below:.1%} | {above:.1%}"
        print(f"| `{model}` | {found.size} | {ks_distance(found):.3f} | {shares} | {seconds:.3f} |", flush=True)


if __name__ == "__main__":
    main()
