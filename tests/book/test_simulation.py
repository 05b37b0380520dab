import math
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from aktuar_xl import functions as fx
from aktuar_xl import reserve_book
from aktuar_xl.book.processes import LocalProcesses
from tests.book.books import PREMIUMS, TRIANGLES, long_table
from tests.core.reserving.models.samples import square, upper
from tests.support import ROOT

BOOK = long_table({f"line {seed}": upper(square(5, seed=seed)) for seed in range(5)} | {"tiny": upper(square(2))})


def simulate(executor, data=BOOK, **options):
    return reserve_book(data, "line", model="bootstrap", n_sims=500, executor=executor, **options)


@pytest.fixture(scope="module")
def expected():
    with ThreadPoolExecutor(1) as executor:
        return simulate(executor)


@pytest.mark.parametrize("model", ["mack", "bootstrap", "bcl", "csr"])
def test_each_row_is_the_total_row_of_the_worksheet_table(model):
    table = reserve_book(long_table(), "line", premium="premium", model=model, n_sims=300, seed=4, levels=[0.5, 0.9])
    rows = [fx.IBNR_SIM_TABLE(t, model, None, PREMIUMS, 300, 4, None, [0.5, 0.9])[-1][1:] for t in TRIANGLES.values()]
    assert table[["Model IBNR", "Model SE", "Quantile 0.5", "Quantile 0.9"]].to_numpy().tolist() == rows


def test_a_segment_that_the_model_refuses_keeps_its_other_figures(expected):
    assert expected["Status"].tolist() == ["OK"] * 5 + ["Partial"]
    assert "In the model: the chain ladder has as many parameters" in expected["Note"][5]


def test_local_processes_in_another_order_give_the_same_and_report_progress(expected):
    calls = []
    assert simulate(None, BOOK[::-1], progress=lambda *call: calls.append(call)).equals(expected)
    assert calls == [(done, 6) for done in range(1, 7)]


def test_a_spawned_pool_gives_the_same_and_is_left_running(expected):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert simulate(executor).equals(expected)
        assert executor.submit(abs, -1).result() == 1


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_dask_cluster_gives_the_same(expected):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert simulate(client.get_executor()).equals(expected)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    BOOK.to_csv(tmp_path / "book.csv", index=False)
    (tmp_path / "script.py").write_text(
        "import multiprocessing, pandas, aktuar_xl\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print(len(aktuar_xl.reserve_book(pandas.read_csv('book.csv'), 'line', model='bcl', n_sims=10)))\n",
        encoding="utf-8",
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    run = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert (run.stdout.split(), run.stderr) == ([b"6"], b"")


def test_local_processes_pass_on_a_failure_and_report_their_own_end():
    with LocalProcesses(1) as executor:
        assert executor.submit(os.getpid).result() != os.getpid()
        with pytest.raises(ValueError, match=r"domain|nonnegative"):
            executor.submit(math.sqrt, -1).result()
        with pytest.raises(ChildProcessError, match="ended early"):
            executor.submit(os._exit, 1).result()
