"""No argument can freeze a spreadsheet: each of these ends in a process with little memory and time."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on a process's memory")

BUDGET = "work budget is 3e+10"
REFUSALS = {
    "IBNR_CL(square(601))": "600",
    "IBNR_CL(np.ones((601, 3)))": "600",
    "LOSS_MOMENTS(np.ones(1_048_577))": "1,048,576",
    "LOSS_SAMPLE(LOSS, 1_000_001)": "1,000,000",
    "IBNR_SAMPLE(square(10), 'csr', n_sims=1e12)": "1,000,000",
    "LOSS_MOMENTS('gamma(' + ' ' * 4000 + ')')": "4,000",
    "LOSS_MOMENTS('layer(loss=' * 8 + LOSS + ')' * 8)": "limit of 8",
    "SAFETY_FACTOR_WH1(np.ones((1, 16_384)), np.full(1_000_000, 0.05))": "1,048,576",
    "RUIN_PANJER(1, np.linspace(0.1, 1, 1_000_000), LOSS)": BUDGET,
    "RUIN_PANJER(np.ones((1, 1000)), np.linspace(0.1, 1, 1000), LOSS, step=1e-6)": BUDGET,
    "RUIN_PANJER(100, 0.1, LOSS, step=1e-12)": "step",
    "RUIN_PANJER(1e300, 0.1, LOSS, step=1e-300)": "step",
    "RUIN_PATHS(10, 0.1, LOSS, 1e6, 1e9)": BUDGET,
    "RUIN_PATHS(10, 0.1, LOSS, 1, 10, paths=1e9)": "limit",
    "VAR_BOUNDS(LOSS, LOSS, 0.99, grid=1e12)": "limit",
    "VAR_BOUNDS(LOSS, LOSS, np.linspace(0.5, 0.99, 1_000_000))": BUDGET,
    "VAR_BOUNDS_MANY([LOSS] * 1000, 0.99, 1e7)": "grid",
    "VAR_BOUNDS_MANY([LOSS] * 1001, 0.99)": "1,000",
    "VAR_SUM(LOSS, LOSS, np.linspace(0.5, 0.99, 1_000_000), 't(tau=0.5, df=4)')": BUDGET,
    "LOSS_QUANTILE(LOSS, 0.99, 'poisson(1e300)')": "at most 1e+12",
    "LOSS_QUANTILE(LOSS, 0.99, 'poisson(1e9)', 'simulation')": BUDGET,
    "LOSS_TABLE(LOSS, points=1e9)": "limit",
    "SAMPLE_STUDY(LOSS, 1e6, 1e6)": BUDGET,
    "IBNR_SAMPLE(square(600), 'bootstrap', n_sims=1e6)": "limit of 40,000,000",
    "IBNR_SAMPLE(square(600), 'bcl', n_sims=1e6)": "limit of 40,000,000",
    "IBNR_SAMPLE(square(600), 'csr')": BUDGET,
    "IBNR_BF(square(10), np.ones(10), 0.7, iterations=1e300)": "limit",
    "CL_TAIL([1.5, 1.2, 1.1], periods=1e12)": "limit",
    "TRIANGLE_FROM_CLAIMS(['1901-01-01', '2100-01-01'], ['2100-01-01'] * 2, [1, 2], 'month')": "600",
}
# Huge, but a method may find a short way. Then an answer is as good as a refusal.
HUGE = [
    "LOSS_SAMPLE(LOSS, 1_000_000, 'poisson(1e9)')",
    "SAFETY_FACTOR_BOOT(np.arange(1000), 0.05, 1e9, 1e6)",
    "LOSS_QUANTILE(LOSS, 0.99, 'poisson(1e12)')",
    "RUIN_FINITE(10, 0.1, LOSS, 1e6, 1e12)",
    "RUIN_PANJER(1e12, 1e-9, LOSS)",
]

CHILD = """
import json, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
import numpy as np
from aktuar_xl import AktuarError
from aktuar_xl.functions import *

LOSS = "lognormal(mu=0, sigma=1)"

def square(side):
    amounts = np.random.default_rng(1).gamma(9, 100, (side, side)).cumsum(axis=1)
    return np.where(np.add.outer(np.arange(side), np.arange(side)) < side, amounts, np.nan)

for call in json.load(sys.stdin):
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 15, resource.getrlimit(resource.RLIMIT_CPU)[1]))
    try:
        outcome = f"answered {str(eval(call))[:80]}"
    except AktuarError as error:
        outcome = str(error)
    except MemoryError:
        outcome = "ran out of memory"
    print(json.dumps([call, outcome]), flush=True)
"""


@pytest.fixture(scope="module")
def outcomes():
    """One process makes all the calls, with 2 GiB in all and 15 seconds of the processor for each."""
    calls = [*REFUSALS, *HUGE]
    child = subprocess.run(
        [sys.executable, "-c", CHILD],
        input=json.dumps(calls),
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},  # each thread reserves address space
        check=False,
    )
    found = dict(json.loads(line) for line in child.stdout.splitlines())
    return {call: found.get(call, f"stopped with {child.returncode}: {child.stderr[-300:]}") for call in calls}


@pytest.mark.parametrize("call", REFUSALS)
def test_refused_with_the_limit(outcomes, call):
    assert outcomes[call].startswith(call.partition("(")[0])
    assert REFUSALS[call] in outcomes[call]


@pytest.mark.parametrize("call", HUGE)
def test_answered_or_refused(outcomes, call):
    assert outcomes[call].startswith(("answered", call.partition("(")[0]))
