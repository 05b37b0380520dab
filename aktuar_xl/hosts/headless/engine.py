"""A workbook's formulas, calculated by formualizer with our functions.

The engine's own arrays stop at 10,000 cells and cannot keep a fixed size. So the result of an array formula stays in
Python, and each cell of it gets a formula that fetches its value. When a spill turns out to have another size than was
saved, those cells are laid out again, and what depends on them is calculated again.
"""

import itertools
import signal
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import formualizer as fz

from aktuar_xl.cells.grid import CellError
from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.xlsx.addresses import Area
from aktuar_xl.files.xlsx.book import Book
from aktuar_xl.files.xlsx.sheets import Sheet
from aktuar_xl.files.xlsx.values import Value
from aktuar_xl.hosts.headless import builtins, wire
from aktuar_xl.hosts.headless.callbacks import IN_EXCEL, Callbacks
from aktuar_xl.hosts.headless.layout import Layout
from aktuar_xl.hosts.headless.lifting import element
from aktuar_xl.hosts.headless.pieces import Place
from aktuar_xl.hosts.headless.rewriting import Rewriter
from aktuar_xl.hosts.headless.sites import Problem, Site

_MAX_PASSES = 100
_RUN_GAP = 32  # blanks that cost less to send than one more call does
_ENGINE_ERRORS = {
    wire.CIRCULAR: "this formula is part of a circular reference, or depends on one. Break the circle.",
    wire.NOT_IMPLEMENTED: f"the engine cannot calculate this formula, or one on which it depends. {IN_EXCEL}",
    wire.UNREADABLE: f"the engine cannot read this formula, or one on which it depends. {IN_EXCEL}",
}


class Engine:
    """Calculates a loaded book, and leaves the results in its sheets."""

    def __init__(self, book: Book) -> None:
        self._book, self._layout = book, Layout(book)
        self._workbook = wire.new_workbook(book.from_1904)
        self._stop: BaseException | None = None
        self.sites = [
            Site(sheet, position, formula, Area.at(position))
            for sheet in book.sheets.values()
            for position, formula in sorted(sheet.formulas.items())
        ]

    def calculate(self) -> list[Problem]:
        for name, callback in Callbacks(self._book, self._layout, self.sites).by_name().items():
            self._workbook.register_function(f"AKTUAR.{name}", self._guarded(callback))
        try:
            for sheet in self._book.sheets.values():
                self._workbook.add_sheet(sheet.name)
                self._send_values(sheet)
            with self._stopping_on_interrupt():
                self._settle()
            return [problem for site in self.sites for problem in self._collect(site)]
        except (fz.ExcelEvaluationError, RuntimeError) as error:
            raise BadInput(f"the engine cannot calculate this workbook ({error}). Calculate it in Excel.") from error
        finally:
            del self._workbook  # it holds our callbacks, and Python cannot see that circle

    def _settle(self) -> None:
        self._lay_out()
        for number in range(len(self.sites)):
            self._send_formula(number)
        self._evaluate()
        passes = itertools.count()
        while resized := self._lay_out():
            if next(passes) == _MAX_PASSES:
                raise BadInput(
                    f"the spill of {resized.address} keeps changing its size. Make it independent of itself."
                )
            for number, site in enumerate(self.sites):
                blocked = any(failure.code == wire.SPILL.code for failure in site.failures)
                if site.follows_spills or blocked:
                    self._send_formula(number, again=blocked)
            self._evaluate()
        for number, site in enumerate(self.sites):  # the latest failure is known only now
            if any(call == ("AKTUAR_WHY", None) for call in site.calls):
                self._send_formula(number, again=True)
        self._evaluate()

    def _evaluate(self) -> None:
        try:
            self._workbook.evaluate_all()
        finally:
            if self._stop:
                raise self._stop

    def _send_values(self, sheet: Sheet) -> None:
        """Send the constants in runs down each column: the engine takes long over each call, and little over a cell."""
        columns: dict[int, list[int]] = defaultdict(list)
        for row, column in sheet.values:
            columns[column].append(row)
        for column, rows in columns.items():
            rows.sort()
            starts = [0, *(i for i in range(1, len(rows)) if rows[i] - rows[i - 1] > _RUN_GAP), len(rows)]
            for start, end in itertools.pairwise(starts):
                run = [[wire.sent(sheet.values.get((row, column)))] for row in range(rows[start], rows[end - 1] + 1)]
                self._workbook.set_values_batch(sheet.name, rows[start], column, run)

    def _send_formula(self, number: int, again: bool = False) -> None:
        site = self.sites[number]
        place = Place(self._layout, site.sheet, site.position, number)
        rewriter = Rewriter(self._book, place)
        site.calls, site.follows_spills = rewriter.calls, place.follows_spills
        site.catches = not rewriter.functions.isdisjoint(builtins.CATCH_ERRORS)
        kept = place.calls_back or site.formula.kind != "plain"
        text = f"=AKTUAR.KEEP({number},{rewriter.text})" if kept else f"=@({rewriter.text})"
        if again or text != site.text:
            site.text = text
            try:
                self._workbook.set_formula(site.sheet.name, *site.position, text)
            except RuntimeError:
                refusal = place.unable("the engine cannot read it").text
                self._workbook.set_formula(site.sheet.name, *site.position, f"=AKTUAR.KEEP({number},{refusal})")

    def _lay_out(self) -> Site | None:
        """Bring the cells of the arrays into line with their extents. Gives one that has changed, if any has."""
        moves = [
            (number, site, extent)
            for number, site in enumerate(self.sites)
            if site.formula.kind != "plain"
            and (extent := self._layout.extent(site.sheet, site.position))
            and extent != site.placed
        ]
        for _, site, extent in moves:
            for position in site.placed.positions():
                if not extent.holds(position):
                    self._workbook.set_value(site.sheet.name, *position, None)
        for number, site, extent in moves:
            anchor = Area.at(site.position)
            for row, column in extent.positions():
                if not site.placed.holds((row, column)) and (row, column) not in site.sheet.formulas:
                    fetch = f"=AKTUAR.AT({number},{row - extent.top},{column - extent.left},{anchor})"
                    self._workbook.set_formula(site.sheet.name, row, column, fetch)
            site.placed = extent
        return moves[0][1] if moves else None

    def _collect(self, site: Site) -> Iterator[Problem]:
        """Move a formula's results into its sheet, and give its problems."""
        first = wire.received(self._workbook.get_value(site.sheet.name, *site.position))
        broken = isinstance(first, CellError) and first in _ENGINE_ERRORS
        result = site.result if site.result and not broken else [[0.0 if first is None else first]]
        shown: set[Value] = set()
        for row, column in site.placed.positions():
            value = site.sheet.values[row, column] = element(result, row - site.placed.top, column - site.placed.left)
            if isinstance(value, CellError):
                shown.add(value)
        faults = [Problem(site.address, error.code, why) for error, why in _ENGINE_ERRORS.items() if error in shown]
        yield from faults or (Problem(site.address, failure.code, failure.message) for failure in site.failures)

    def _guarded(self, callback: Callable[..., object]) -> Callable[..., object]:
        """The engine would turn an exception into a quiet #VALUE!. Keep it, and stop."""

        def guarded(*arguments: object) -> object:
            try:
                return None if self._stop else callback(*arguments)
            except BaseException as error:
                self._stop = error
                self._workbook.cancel()
                return None

        return guarded

    @contextmanager
    def _stopping_on_interrupt(self) -> Iterator[None]:
        """Ctrl+C may arrive as a callback starts, outside its guard."""

        def interrupt(*_: object) -> None:
            self._stop = KeyboardInterrupt()
            raise self._stop

        ours = threading.current_thread() is threading.main_thread()
        if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
