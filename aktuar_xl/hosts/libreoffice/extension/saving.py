"""Where Calc has just saved a document, if that is an .xlsx or .xlsm on this machine."""

from __future__ import annotations

import re
import time
import zipfile
from collections.abc import Collection, Sequence
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

_SUFFIXES = (".xlsx", ".xlsm")
_WITH_FORMULAS = re.compile(r"xl/(workbook|worksheets/[^/]+)\.xml")
_JUST_NOW = 60  # seconds


def saved_file(url: str) -> Path | None:
    """The file after Save or Save As."""
    path = _path(url)
    return path if path and path.suffix.lower() in _SUFFIXES else None


def converted_file(url: str) -> Path | None:
    """The file after `soffice --convert-to`. Calc tells nobody where a copy went, but Linux shows the command."""
    source, command = _path(url), Path("/proc/self/cmdline")
    if source is None or not command.exists():
        return None
    words = command.read_bytes().decode(errors="surrogateescape").split("\0")
    path = Path(_option(words, "outdir"), f"{source.stem}.{_option(words, 'convert-to').partition(':')[0]}")
    fresh = path.suffix.lower() in _SUFFIXES and path.exists() and time.time() - path.stat().st_mtime < _JUST_NOW
    return path.resolve() if fresh else None


def has_our_calls(path: Path, names: Collection[str]) -> bool:
    """Whether a saved file may call one of `names`, which spares other workbooks the start of a worker."""
    mentions = re.compile("|".join(rf"{name}\(" for name in names).encode()).search
    try:
        with zipfile.ZipFile(path) as archive:
            return any(mentions(archive.read(part)) for part in archive.namelist() if _WITH_FORMULAS.fullmatch(part))
    except (OSError, zipfile.BadZipFile):  # an encrypted workbook is no zip file
        return False


def _path(url: str) -> Path | None:
    parts = urlsplit(url)
    return Path(url2pathname(f"//{parts.netloc}" * bool(parts.netloc) + parts.path)) if parts.scheme == "file" else None


def _option(words: Sequence[str], name: str) -> str:
    return next((words[n + 1] for n, word in enumerate(words[:-1]) if word in (f"--{name}", f"-{name}")), "")
