"""CPU time of the dependence functions, small and large: `python -m tests.benchmarks.dependence`."""

import time

import numpy as np

from aktuar_xl import functions as fx


def main():
    pair = "weibull(shape=2, scale=1.2)", "exponential(mean=3)"
    levels = np.linspace(0.95, 0.995, 10)
    x, y = np.random.default_rng(1).lognormal(size=(2, 1_000_000))
    lognormal = [f"lognormal(mu={risk / 300:e}, sigma={0.3 + risk / 500:e})" for risk in range(1000)]
    work = {
        "VAR_BOUNDS, 10 levels, no floor": lambda: fx.VAR_BOUNDS(*pair, levels),
        "VAR_BOUNDS, 10 levels, t floor": lambda: fx.VAR_BOUNDS(*pair, levels, "t(tau=0.5, df=4)"),
        "VAR_BOUNDS, 1,000,000 observations each": lambda: fx.VAR_BOUNDS(x, y, 0.99, "gaussian(tau=0.3)"),
        "VAR_SUM, 10 levels": lambda: fx.VAR_SUM(*pair, levels, "gumbel(tau=0.5)"),
        "VAR_SUM, 10,000 observations each": lambda: fx.VAR_SUM(x[:10_000], y[:10_000], 0.99, "gumbel(tau=0.5)"),
        "COPULA_FIT, 100,000 pairs, every family": lambda: fx.COPULA_FIT(x[:100_000], (x + y)[:100_000]),
        "VAR_BOUNDS_MANY, 1,000 unlike lognormal risks": lambda: fx.VAR_BOUNDS_MANY(lognormal, 0.995),
        "VAR_BOUNDS_MANY, 1,000 columns of 1,000": lambda: fx.VAR_BOUNDS_MANY(x.reshape(1000, 1000), 0.99),
    }
    fx.VAR_BOUNDS_MANY(lognormal[:3], 0.99)  # loads SciPy
    for name, call in work.items():
        start = time.process_time()
        call()
        print(f"{name:48}{time.process_time() - start:6.2f} s")


if __name__ == "__main__":
    main()
