"""What is kept about each open document that needs it."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

import unohelper
from com.sun.star.util import XModifyListener

from .binding import bind_why
from .callers import Callers, agreed_blanks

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
        # By function: the calls that a kept search has answered, with the blanks that it found for them.
        self._reused: dict[str, set[tuple[tuple[object, ...], frozenset[frozenset[int]]]]] = {}
        self._mending = False
        self.explains = False
        document.addModifyListener(self)

    def blanks(self, name: str, values: Sequence[object]) -> frozenset[int]:
        """Which of a call's zeros are blank cells. A slow search is shared by the calls of one recalculation."""
        if name in self._callers:
            readings = self._callers[name][0].readings(values)
            found = frozenset(readings or [frozenset()])
            self._reused.setdefault(name, set()).add((tuple(() if isinstance(v, tuple) else v for v in values), found))
        else:
            start = time.monotonic()
            callers = Callers(self._document, name)
            if (cost := time.monotonic() - start) > _WORTH_KEEPING:
                self._callers[name] = callers, min(max(cost, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            readings = callers.readings(values)
        return agreed_blanks(readings)

    def note_pause(self, seconds: float) -> None:
        self._callers = {name: kept for name, kept in self._callers.items() if seconds < kept[1]}

    def modified(self, event: object) -> None:
        self._callers.clear()
        if self._mending:
            return
        self._mending = True
        try:
            if self._has_misread() and self._document.isAutomaticCalculationEnabled():
                self._document.calculateAll()
            if self.explains:
                bind_why(self._document)
        finally:
            self._mending = False

    def _has_misread(self) -> bool:
        """Whether a kept search gave an answer that the edit has made untrue. A macro edits without a pause."""
        reused, self._reused = self._reused, {}
        for name, answers in reused.items():
            callers = Callers(self._document, name)
            if any((now := callers.readings(values)) and now.keys() != found for values, found in answers):
                return True
        return False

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
