"""How time and memory grow at ten times the usual size, and how long each template takes to recalculate.

    python -m tests.benchmarks.growth

Memory is the peak of what Python and NumPy allocate during the call, so it leaves out the workbook engine's own.
"""

import io
import itertools
import time
import tracemalloc

import numpy as np
import openpyxl

from aktuar_xl import functions as fx
from aktuar_xl.functions._samples import TAYLOR_ASHE
from aktuar_xl.hosts.headless import recalculate
from aktuar_xl.templates import TEMPLATES

SEEDS = itertools.count()  # every call has other inputs, so that no cache helps


def random():
    return np.random.default_rng(next(SEEDS))


def triangle(side):
    payments = random().gamma(20, 1000, (side, side)) * np.exp(-4 * np.arange(side) / side)
    return [row[: side - origin] + [None] * origin for origin, row in enumerate(payments.cumsum(axis=1).tolist())]


def claims(size):
    return random().lognormal(7, 1, (size, 1)).tolist()


def listing(size):
    origins = random().integers(40179, 43831, (size, 1))
    return origins.tolist(), (origins + random().geometric(0.003, (size, 1))).tolist(), claims(size), "year", 43830


def workbook(calls):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row, skewness in enumerate(random().random(calls).tolist(), 1):
        book.active.append([skewness, f"=SAFETY_FACTOR_WH1(A{row},0.05)"])
    book.save(content)
    return content.getvalue()


def draws(model):
    return lambda size: (TAYLOR_ASHE, model, 0.995, None, None, size, next(SEEDS))


TRIANGLES, MANY, DRAWS = (12, 120), (100_000, 1_000_000), (10_000, 100_000)
JOBS = {
    "Mack, by the triangle's side": (TRIANGLES, fx.IBNR_MACK_TABLE, lambda n: (triangle(n),)),
    "Bootstrap, by the triangle's side": (TRIANGLES, fx.IBNR_QUANTILE, lambda n: (triangle(n), "bootstrap", 0.995)),
    "Triangle from payments": (MANY, fx.TRIANGLE_FROM_CLAIMS, listing),
    "All fits to claims": (MANY, fx.DIST_FIT_TABLE, lambda n: (claims(n),)),
    "Total of observed claims": (MANY, fx.LOSS_QUANTILE, lambda n: (claims(n), 0.995, "poisson(100)")),
    "Ruin on observed claims": (MANY, fx.RUIN_PANJER, lambda n: (50_000, 0.1, claims(n))),
    "Bootstrap draws": (DRAWS, fx.IBNR_QUANTILE, draws("bootstrap")),
    "`csr` draws": (DRAWS, fx.IBNR_QUANTILE, draws("csr")),
    "Calls in a workbook": ((1000, 10_000), lambda book: recalculate(book).content, lambda n: (workbook(n),)),
}


def seconds(call, arguments):
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def megabytes(call, arguments):
    tracemalloc.start()
    call(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    print("| Work | Size | Seconds | Growth | MB | Growth |\n|---|---|---|---|---|---|")
    for work, (sizes, call, arguments) in JOBS.items():
        times = [min(seconds(call, arguments(size)) for _ in range(3)) for size in sizes]
        peaks = [megabytes(call, arguments(size)) for size in sizes]
        figures = [f"{small:.2g} to {large:.3g} | {large / small:.1f}" for small, large in (times, peaks)]
        print(f"| {work} | {sizes[0]:,} to {sizes[1]:,} | {' | '.join(figures)} |", flush=True)
    print("\n| Template | Seconds |\n|---|---|")
    for name, template in TEMPLATES.items():
        print(f"| `{name}` | {seconds(lambda book: recalculate(book).content, [template.path.read_bytes()]):.1f} |")


if __name__ == "__main__":
    main()
