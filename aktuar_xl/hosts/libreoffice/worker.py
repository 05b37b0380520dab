"""The process that calculates for Calc: a line of JSON in, a line of JSON out, until its input closes."""

import contextlib
import json
import os
import sys
from pathlib import Path
from typing import Any

from aktuar_xl.cells.grid import CellError
from aktuar_xl.core.errors import AktuarError
from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.functions._failures import Failure, Reference
from aktuar_xl.hosts.calls import CATALOGUE, calculate
from aktuar_xl.hosts.excel.links import link_to_addin


def main() -> None:
    # Whatever a library prints must not land among the replies.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for line in sys.stdin.buffer:
            replies.write(json.dumps(_reply(json.loads(line, object_hook=_decoded))).encode() + b"\n")
            replies.flush()


def _decoded(entry: dict[str, Any]) -> object:
    if "error" in entry:
        return CellError(entry["error"])
    return Reference(**entry) if "address" in entry else entry


def _reply(request: dict[str, Any]) -> dict[str, object]:
    if "link" in request:
        with contextlib.suppress(OSError, AktuarError):  # a locked file stays as Calc wrote it
            _link(Path(request["link"]))
        return {}
    result = calculate(request["name"], request["values"], day_zero=request["day_zero"])
    return {"code": result.code, "message": result.message} if isinstance(result, Failure) else {"result": result}


def _link(path: Path) -> None:
    """Give the calls in a file that Calc has saved the names that Excel expects."""
    before, saved = path.stat(), path.read_bytes()
    linked = link_to_addin(saved, CATALOGUE)
    if linked != saved:
        write_atomically(path, linked)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # or Calc would warn of a change by someone else


if __name__ == "__main__":
    main()
