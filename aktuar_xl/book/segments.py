"""The segments of a book: which rows each has, what is wrong with it, and its triangle."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aktuar_xl.book.source import Source, factorize
from aktuar_xl.cells.grid import quoted
from aktuar_xl.cells.words import folded
from aktuar_xl.core.errors import BadInput
from aktuar_xl.core.reserving.triangle import Triangle
from aktuar_xl.core.types import Flags, Floats, Ints

MAX_CELLS = 100_000_000


class Segments:
    """The segments in the order of their labels, with what has been found out about each.

    Attributes:
        labels: Those of each segment, under the headings of the columns that tell them apart.
        of_row: The segment of each row of the table.
        reasons: Why a segment lacks some or all of its figures, the first reason first.
        cautions: What its reader should know about the figures that it has.
        notes: How the table as a whole was read.
    """

    def __init__(self, source: Source, by: Sequence[int]) -> None:
        self.of_row: Ints = np.zeros(len(source), dtype=np.intp)
        self.count = 1
        columns = [factorize(source.labels(column)) for column in by]
        for codes, distinct in columns:
            order = sorted(range(len(distinct)), key=[_sort_key(label) for label in distinct].__getitem__)
            ranks = np.append(np.argsort(order), len(order))  # the missing label, whose code is -1, comes last
            self.of_row, used = pd.factorize(self.of_row * ranks.size + ranks[codes], sort=True)
            self.count = len(used)
        some_row = np.empty(self.count, dtype=np.intp)
        some_row[self.of_row] = np.arange(len(source))
        self.labels = {source.headings[c]: source.labels(c).iloc[some_row].reset_index(drop=True) for c in by}
        self.reasons: dict[int, list[str]] = defaultdict(list)
        self.cautions: dict[int, list[str]] = defaultdict(list)
        self.notes: list[str] = []
        self._cells = 0
        for codes, distinct in columns:
            for alike in _look_alike(distinct):
                names = " and ".join(quoted(str(distinct[code])) for code in alike[:3])
                members = np.flatnonzero(np.isin(codes[some_row], alike))
                self.caution(members, f"the labels {names} were kept apart. If they mean one thing, spell them alike.")

    @property
    def sound_rows(self) -> Flags:
        """The rows of the segments that have no reason against them."""
        sound = np.ones(self.count, dtype=bool)
        sound[list(self.reasons)] = False
        return sound[self.of_row]

    def refuse_rows(self, wrong: Flags, reason: Callable[[int], str]) -> None:
        """Give each sound segment with a wrong row the reason for its first one."""
        if wrong.any():
            rows = np.flatnonzero(wrong & self.sound_rows)
            for row in rows[np.unique(self.of_row[rows], return_index=True)[1]].tolist():
                self.reasons[int(self.of_row[row])].append(reason(row))

    def refuse(self, members: Ints, reasons: Mapping[int, str], what: str = "") -> None:
        """Take over the reasons of a batch, whose keys are places among `members`. `what` names the lost figure."""
        for place, reason in reasons.items():
            known = self.reasons[int(members[place])]
            if not any(earlier.endswith(reason) for earlier in known):
                known.append(f"{what}: {reason}" if what else reason)

    def caution(self, members: Ints, text: str) -> None:
        for segment in members.tolist():
            self.cautions[segment].append(text)

    def make_room(self, cells: int) -> None:
        """Count the cells of triangles that are about to be built, or refuse them."""
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise BadInput(
                f"the triangles would pass the limit of {MAX_CELLS:,} cells in all. Use longer periods or fewer "
                "segments, or reserve the book in parts."
            )


def _look_alike(labels: Sequence[object]) -> list[list[int]]:
    """Groups of labels that differ only in case, accents, spaces or a closing mark."""
    groups = defaultdict(list)
    for code, label in enumerate(labels):
        groups[folded(label).replace(" ", "").rstrip(".,;") if isinstance(label, str) else str(label)].append(code)
    return [sorted(group, key=lambda code: _sort_key(labels[code])) for group in groups.values() if len(group) > 1]


def _sort_key(label: object) -> tuple[bool, float, str, str]:
    """Numbers come first, by size, and then text, whatever its case."""
    if isinstance(label, int | float):
        return False, label, "", ""
    return True, 0, str(label).casefold(), repr(label)


@dataclass(frozen=True, eq=False)
class Batch:
    """Segments whose triangles share their origins and ages.

    Attributes:
        members: The segments, in the order of the first axis.
        triangle: Their amounts.
        premiums: If there are any: by segment and origin, with NaN where unknown.
    """

    members: Ints
    triangle: Triangle
    premiums: Floats | None = None

    def __getitem__(self, places: slice | Flags) -> "Batch":
        triangle = dataclasses.replace(self.triangle, cumulative=self.triangle.cumulative[places])
        return Batch(self.members[places], triangle, None if self.premiums is None else self.premiums[places])


def stack(singles: Iterable[tuple[int, Triangle, Floats | None]]) -> list[Batch]:
    """Batches from segments that each come with a triangle of their own, and with premiums or without."""
    alike: dict[object, list[tuple[int, Triangle, Floats | None]]] = defaultdict(list)
    for single in singles:
        t = single[1]
        alike[t.origins, t.ages, t.periods.tobytes(), t.stride, t.periods_per_year].append(single)
    batches = []
    for group in alike.values():
        members, triangles, premiums = zip(*group, strict=True)
        t, amounts = triangles[0], np.stack([triangle.cumulative for triangle in triangles])
        triangle = Triangle(amounts, t.origins, t.ages, t.periods, t.stride, t.periods_per_year)
        batches.append(Batch(np.array(members), triangle, None if premiums[0] is None else np.stack(premiums)))
    return batches


def rows_by_group(groups: Ints, rows: Ints) -> list[Ints]:
    """The given rows, split by the group of each, in their order. A group without any is left out."""
    if not rows.size or (groups[rows] == groups[rows[0]]).all():
        return [rows] if rows.size else []
    rows = rows[np.argsort(groups[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(groups[rows])) + 1)
