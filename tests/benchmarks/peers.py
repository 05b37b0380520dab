"""Our speed beside that of the peers, timed in turn in one run.

    python -m pip install ".[peers]"
    python -m tests.benchmarks.peers [SQUARES.csv]

SQUARES.csv is the CAS Schedule P data in long form, with the columns line, company_code, origin, lag and paid; without
it the batch is left out. We are called through the public functions, cell layer included. Every call has other inputs,
so that no cache helps. The exit status is 1 if a ratio misses its target.
"""

import argparse
import contextlib
import itertools
import logging
import statistics
import subprocess
import sys
import time
import tracemalloc
import warnings
from pathlib import Path

import aggregate
import chainladder
import numpy as np
import pandas as pd
from riskpy import reserving as riskpy

import aktuar_xl
from aktuar_xl import functions as fx
from aktuar_xl.functions._samples import TAYLOR_ASHE

NUDGES = (1 + step * 1e-9 for step in itertools.count(1))
TRIANGLE = np.array(TAYLOR_ASHE, dtype=float)
QUANTILE = 3190.30  # of Poisson(100) lognormal(0, 2) claims, at 99.5%


class Race:
    """`ours` and each of `peers` are pairs: a function that makes an input from a nudge, and the timed call on it."""

    def __init__(self):
        self.missed = False
        print("| Work | Ours | Peer | Its time | Ratio | Target |\n|---|---|---|---|---|---|")

    def run(self, work, target, rounds, ours, peers):
        times = {name: [] for name in ["ours", *peers]}
        for _ in range(rounds + 1):
            for name, (prepare, call) in {"ours": ours, **peers}.items():
                given = prepare(next(NUDGES))
                start = time.perf_counter()
                call(given)
                times[name].append(time.perf_counter() - start)
        medians = {name: statistics.median(found[1:]) for name, found in times.items()}  # the first call warms up
        mine = medians.pop("ours")
        peer = min(medians, key=medians.get)
        ratio = medians[peer] / mine
        self.missed |= ratio < target
        print(
            f"| {work} | {duration(mine)} | {peer} | {duration(medians[peer])} | {ratio:.1f} | {target} |", flush=True
        )


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def cells(nudge):
    return [[value and value * nudge for value in row] for row in TAYLOR_ASHE]


def array(nudge):
    return TRIANGLE * nudge


def chainladder_bootstrap(triangle):
    """The resampling alone. Projecting the drawn triangles to reserves would take several times as long again."""
    return chainladder.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(triangle)


def batch(race, path):
    squares = pd.read_csv(path).sort_values(["line", "company_code", "origin", "lag"])
    known = squares["origin"] + squares["lag"] - 1 <= squares["origin"].max()
    size = squares["lag"].max()
    arrays = squares["paid"].where(known).to_numpy(dtype=float).reshape(-1, size, size)
    table = squares.loc[known, ["line", "company_code", "origin", "lag", "paid"]]
    dated = table.assign(year=table["origin"] + table["lag"] - 1)
    triangles = chainladder.Triangle(
        dated, origin="origin", development="year", columns="paid", index=["line", "company_code"], cumulative=True
    )

    def each(book):
        for triangle in book:
            with contextlib.suppress(ValueError):
                riskpy.mack_chain_ladder(riskpy.Triangle(triangle, allow_decreasing=True))

    # The peers get their triangles ready made. We read ours from the long table within the time.
    race.run(
        f"Mack on {len(arrays)} triangles",
        5,
        9,
        (
            lambda nudge: table.assign(paid=table["paid"] * nudge),
            lambda book: aktuar_xl.reserve_book(book, ["line", "company_code"], methods="mack"),
        ),
        {
            "open-riskpy": (lambda nudge: arrays * nudge, each),
            "chainladder": (
                triangles.__mul__,
                lambda book: chainladder.MackChainladder().fit(book).total_mack_std_err_,
            ),
        },
    )


def our_quantile(mean):
    return fx.LOSS_QUANTILE("lognormal(mu=0, sigma=2)", 0.995, f"poisson(mean={mean!r})")


def aggregate_quantile(mean):
    return aggregate.build(f"agg Total {mean!r} claims sev lognorm 2 poisson").q(0.995)


def our_ruin(theta):
    return fx.RUIN_PANJER(1000, theta, "exponential(mean=1)", step=0.01)


def plain_ruin(theta, points=100_000, step=0.01):
    tail = np.exp(-step * (np.arange(points + 1) + 0.5))
    masses = -np.diff(tail, prepend=1)
    backwards, ruin = masses[::-1].copy(), np.empty(points + 1)
    for j in range(points + 1):
        ruin[j] = (tail[j] + backwards[points - j : points] @ ruin[:j]) / (1 + theta - masses[0])
    return ruin[-1]


def new_process(code):
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("squares", type=Path, nargs="?")
    squares = parser.parse_args().squares
    warnings.simplefilter("ignore")
    logging.disable()
    sample = chainladder.load_sample("genins")

    def our_bootstrap(rows):
        return fx.IBNR_QUANTILE(rows, "bootstrap", 0.995)

    def their_bootstrap(values):
        return riskpy.bootstrap_chain_ladder(values, n=10_000, seed=1)

    race = Race()
    race.run("Mack, Taylor-Ashe", 1, 500, (cells, fx.IBNR_MACK_SE), {"open-riskpy": (array, riskpy.mack_chain_ladder)})
    if squares:
        batch(race, squares)
    race.run("Bootstrap, 10,000 draws", 2, 15, (cells, our_bootstrap), {"open-riskpy": (array, their_bootstrap)})
    race.run(
        "`csr`, 10,000 draws",
        1,
        7,
        (cells, lambda rows: fx.IBNR_QUANTILE(rows, "csr", 0.995)),
        {"chainladder's bootstrap": (sample.__mul__, chainladder_bootstrap)},
    )
    count = (100.0).__mul__
    race.run(
        "99.5% quantile of total claims", 10, 15, (count, our_quantile), {"aggregate": (count, aggregate_quantile)}
    )
    loading = (0.01).__mul__
    race.run("Ruin on 100,000 points", 50, 7, (loading, our_ruin), {"plain recursion": (loading, plain_ruin)})
    first_result = "from aktuar_xl import functions; functions.IBNR_CL({})"
    race.run(
        "New process, to the first result",
        5,
        7,
        (lambda nudge: first_result.format(cells(nudge)), new_process),
        {"`import chainladder`": (lambda _: "import chainladder", new_process)},
    )

    ours = peak_megabytes(lambda: our_bootstrap(cells(next(NUDGES))))
    theirs = peak_megabytes(lambda: their_bootstrap(TRIANGLE))
    print(f"\nPeak memory of the bootstrap: {ours:.0f} MB, open-riskpy {theirs:.0f} MB; the target is under 150 MB.")
    errors = [quantile(100.0) / QUANTILE - 1 for quantile in (our_quantile, aggregate_quantile)]
    print(f"Relative error of the quantile: {errors[0]:.1e}, aggregate {errors[1]:.1e}.")
    print(f"Ruin differs from the plain recursion by {our_ruin(0.01) / plain_ruin(0.01) - 1:.1e} relative.")
    return int(race.missed or ours >= 150 or abs(errors[0]) > 1e-5)


if __name__ == "__main__":
    sys.exit(main())
