"""The extension's client with the real worker, and with ones that misbehave. No LibreOffice is needed."""

import contextlib
import json
import sys

import pytest

from aktuar_xl.hosts.libreoffice.extension.client import Client, NoReply


def client(*arguments, seconds=120):
    return contextlib.closing(Client([sys.executable, *arguments], seconds))


def request(name, *values):
    return json.dumps({"name": name, "values": values, "day_zero": 0})


def test_results_failures_and_error_values_cross_the_pipe():
    with client("-m", "aktuar_xl.hosts.libreoffice.worker") as worker:
        assert worker.ask(request("SAFETY_FACTOR_NORMAL", [[0.5]])) == {"result": 0}
        failure = worker.ask(request("SAFETY_FACTOR_NORMAL", [[0.1], [{"error": "#N/A"}]]))
        assert (failure["code"], "row 2, column 1 holds the error #N/A" in failure["message"]) == ("#VALUE!", True)
        assert '"żółć' in worker.ask(request("SAFETY_FACTOR_NORMAL", "żółć\n\u2028x"))["message"]
        assert "no such function" in worker.ask(request("IBNR_FUTURE"))["message"]


def test_a_worker_that_dies_during_a_call_is_replaced():
    with client("-c", "import sys; line = input(); sys.exit() if 'die' in line else print('{}')") as worker:
        with pytest.raises(NoReply, match="stopped before it answered"):
            worker.ask("die")
        assert worker.ask("live") == {}


def test_a_worker_that_reads_nothing_cannot_block_a_large_request():
    with client("-c", "import time; time.sleep(60)", seconds=0.2) as worker, pytest.raises(NoReply, match="no answer"):
        worker.ask("x" * 2**20)


def test_a_python_that_has_gone(tmp_path):
    with pytest.raises(NoReply, match=r"cannot start .* Run `aktuar-xl install --host libreoffice`"):
        Client([str(tmp_path / "python")], 1).ask("{}")
