"""An executor of local processes that never run the caller's script.

The standard process pool either forks, which is unsafe beside threads, or imports the main module again in each
process, which repeats a script that lacks the `__main__` guard. These start from nothing but this module.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")

# The processes fill the cores already, so threads inside the linear algebra would only fight each other.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MOST_BY_DEFAULT = 16


class LocalProcesses(ThreadPoolExecutor):
    """Each thread hands its calls to a process of its own. Functions, arguments and results must pickle."""

    def __init__(self, count: int | None = None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        super().__init__(count or min(cores, _MOST_BY_DEFAULT))
        self._own = threading.local()
        self._processes: list[subprocess.Popen[bytes]] = []

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return super().submit(self._call, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It always waits for the running calls, since their processes end here."""
        try:
            super().shutdown(cancel_futures=cancel_futures)
        finally:
            for process in self._processes:
                with contextlib.suppress(OSError), process:
                    process.kill()

    def _call(self, message: bytes) -> Any:
        if not hasattr(self._own, "process"):
            self._own.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(p or os.curdir for p in sys.path)},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            self._processes.append(self._own.process)
        try:
            self._own.process.stdin.write(message)
            self._own.process.stdin.flush()
            succeeded, outcome = pickle.load(self._own.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ChildProcessError("a worker process ended early, perhaps for lack of memory. Use fewer.") from None
        if not succeeded:
            raise outcome
        return outcome


def _serve() -> None:
    """Answer calls until the parent closes the pipe, or ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears it too, and winds down
    calls, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, args, kwargs = pickle.load(calls)
            try:
                answer = True, function(*args, **kwargs)
            except Exception as error:
                answer = False, error
            answers.write(pickle.dumps(answer))
            answers.flush()


if __name__ == "__main__":
    _serve()
