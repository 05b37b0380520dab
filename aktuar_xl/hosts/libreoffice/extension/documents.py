"""What is kept about each open document that needs it."""

from __future__ import annotations

import time
from typing import Any

import unohelper
from com.sun.star.util import XModifyListener

from .binding import bind_why
from .callers import Callers

# Calc may calculate an edit before it announces it, so a pause between calls must count as an edit too.
# The pause that ends a search's use grows with its cost, or a busy machine would repeat it again and again.
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.05, 0.5  # seconds
_WORTH_KEEPING = 0.005


class Watch(unohelper.Base, XModifyListener):  # type: ignore[misc]
    """Follows the edits to one document.

    Attributes:
        explains: Whether an AKTUAR_WHY here may come to refer to an error.
    """

    def __init__(self, document: Any) -> None:
        self._document, self._key = document, document.RuntimeUID
        self._callers: dict[str, tuple[Callers, float]] = {}
        self._binding = False
        self.explains = False
        document.addModifyListener(self)

    def callers(self, name: str) -> Callers:
        """The calls of a function. A slow search is shared by the calls of one recalculation."""
        if name in self._callers:
            return self._callers[name][0]
        start = time.monotonic()
        callers = Callers(self._document, name)
        if (cost := time.monotonic() - start) > _WORTH_KEEPING:
            self._callers[name] = callers, min(max(cost, _SHORTEST_PAUSE), _LONGEST_PAUSE)
        return callers

    def note_pause(self, seconds: float) -> None:
        self._callers = {name: kept for name, kept in self._callers.items() if seconds < kept[1]}

    def modified(self, event: object) -> None:
        self._callers.clear()
        if self.explains and not self._binding:
            self._binding = True
            try:
                bind_why(self._document)
            finally:
                self._binding = False

    def disposing(self, event: object) -> None:
        _watches.pop(self._key, None)


_watches: dict[str, Watch] = {}


def watch(document: Any) -> Watch | None:
    """The watch on a document. None for the bare settings that a macro's call has in place of one."""
    key = getattr(document, "RuntimeUID", None)
    if key is None:
        return None
    if key not in _watches:
        _watches[key] = Watch(document)
    return _watches[key]


def note_pause(seconds: float) -> None:
    """Take note of the time between the end of one call and the start of the next."""
    for watched in _watches.values():
        watched.note_pause(seconds)
