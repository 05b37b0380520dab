"""The worker as Calc sees it: started on first use, asked in JSON lines, and replaced if it dies or hangs."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import subprocess
import threading
from collections.abc import Sequence
from typing import Any

# LibreOffice sets these for its own Python and libraries.
_NOT_INHERITED = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


class NoReply(Exception):
    """The worker gave no answer. The message says why, and what to do."""


class _Process:
    """One worker. A thread does the talking, since both writing and reading can block for ever."""

    def __init__(self, command: Sequence[str]) -> None:
        self.child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name not in _NOT_INHERITED},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._talk, daemon=True).start()

    def _talk(self) -> None:
        writer, reader = self.child.stdin, self.child.stdout
        assert writer is not None
        assert reader is not None
        with contextlib.suppress(OSError), reader, writer:
            for request in iter(self.requests.get, b""):
                writer.write(request)
                writer.flush()
                self.replies.put(reader.readline())
        self.replies.put(b"")

    def end(self) -> None:
        self.child.kill()
        self.child.wait()
        self.requests.put(b"")


class Client:
    """Asks one worker at a time. The worker ends by itself when this process does, since its input then closes."""

    def __init__(self, command: Sequence[str], seconds: float) -> None:
        self._command, self._seconds = command, seconds
        self._lock = threading.Lock()
        self._process: _Process | None = None

    def ask(self, request: str) -> dict[str, Any]:
        """The reply to one line of JSON."""
        with self._lock:
            process = self._running()
            process.requests.put(f"{request}\n".encode())
            try:
                reply: dict[str, Any] = json.loads(process.replies.get(timeout=self._seconds))
                return reply
            except queue.Empty:
                problem = f"Python gave no answer in {self._seconds:g} seconds, and was stopped. Use smaller inputs."
            except ValueError:
                problem = "Python stopped before it answered. Recalculate with Ctrl+Shift+F9."
            self.close()
            raise NoReply(f"{problem} If it happens again, run `aktuar-xl doctor --host libreoffice`.")

    def close(self) -> None:
        """End the worker, if there is one."""
        if self._process is not None:
            self._process.end()
            self._process = None

    def _running(self) -> _Process:
        if self._process is None or self._process.child.poll() is not None:
            self.close()
            try:
                self._process = _Process(self._command)
            except OSError as error:
                raise NoReply(
                    f"cannot start {self._command[0]}: {error.strerror}. Run `aktuar-xl install --host libreoffice`."
                ) from None
        return self._process
