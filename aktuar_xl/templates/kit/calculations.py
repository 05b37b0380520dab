"""The hidden sheet on which a template calls our functions, and the messages that come of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from aktuar_xl.templates import PROBLEM, SOUND
from aktuar_xl.templates.kit.formulas import Area, Formula, literal, row_of, shown, when, words
from aktuar_xl.templates.kit.sheets import Sheet

Heading: TypeAlias = str | float

_NUM = 6  # the ERROR.TYPE of #NUM!
_NO_ANSWER, _BAD_INPUT = "No answer: ", "Bad input: "  # of one length
_NO_ADDIN = "the add-in does not answer. Run aktuar-xl doctor, which says what to repair."


@dataclass(frozen=True)
class Outcome:
    """The result of one call.

    Attributes:
        area: A number's cell, or the whole of a block with its `#N/A` padding. It is blank if no call was made.
        ok: Whether the call was made and succeeded.
        why: The message of its failure, or blank.
        headings: Those of a table's columns.
    """

    area: Area
    ok: Area
    why: Area
    headings: tuple[Heading, ...] = ()

    def __str__(self) -> str:
        return str(self.area)

    def __getitem__(self, heading: Heading) -> Area:
        """A table's column, below its heading."""
        return self.area.part(1).column(self.headings.index(heading))

    def first(self, heading: str) -> Area:
        return self[heading].cell(0)

    def entry(self, label: Formula, heading: str) -> str:
        """The cell under a heading in the row with a label."""
        return f"INDEX({self[heading]},{row_of(label, self[self.headings[0]])})"

    def total(self, heading: str) -> str:
        return self.entry('"Total"', heading)

    def method(self, method: Formula, absent: Formula = '""') -> str:
        """Words for beside the result: how it was found, or else why it failed, or else why it was not sought."""
        return f'IF({self.ok},{method},IF({self.why}="",{absent},{words("Not available. {}", self.why)}))'


class Calculations:
    """Labelled steps, one below another. Each call of ours is made once, here, and visible cells only read it."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.tables: list[Outcome] = []
        self._problems: list[Area] = []
        self._notes: list[Area] = []
        sheet.worksheet.set_column(0, 0, 44)
        sheet.worksheet.set_column(1, 130, 13)
        sheet.write(sheet.take(left=0, height=26), "Calculations", "title")
        sheet.write(sheet.take(left=0), "The other sheets read these cells. #N/A pads each table to its full size.")
        sheet.take()

    def value(self, label: str, formula: Formula) -> Area:
        return self.sheet.formula(self._labelled(label), formula)

    def values(self, label: str, formulas: Sequence[Formula | float], *, across: bool = False) -> Area:
        """A column of ordinary formulas, or a row."""
        area = self._labelled(label, 1, len(formulas)) if across else self._labelled(label, len(formulas))
        for cell, formula in zip(area.cells(), formulas, strict=True):
            self.sheet.formula(cell, str(formula))
        return area

    def plotted(self, label: str, values: Sequence[Formula]) -> Area:
        """Values for a chart, which skips `#N/A` but would draw text as zero."""
        return self.values(f"Chart: {label}", [f"IF(ISNUMBER({value}),{value},NA())" for value in values])

    def problem(self, condition: Formula, message: Formula) -> Area:
        """Something that makes a result wrong or missing. The status line shows the first."""
        self._problems.append(self.value("Problem", shown(when(condition, message))))
        return self._problems[-1]

    def note(self, condition: Formula, message: Formula) -> None:
        """Something to know about sound results. The status line shows them all."""
        self._notes.append(self.value("Note", shown(when(condition, f'{message}&" "'))))

    def single(self, label: str, call: str, provided: Formula, *, optional: bool = False) -> Outcome:
        """Call a function that gives one number or one text.

        Args:
            label: What the result is.
            call: The formula.
            provided: The condition for making the call, so that one fault is reported once.
            optional: Whether sound data may have no such result. Its absence is then explained where it would be,
                and only bad input is a problem. Otherwise each failure is one, and stays an error value here.
        """
        cell = self.value(label, _guarded(call, provided, optional))
        return Outcome(cell, *self._verdict(cell, call, provided, optional))

    def block(
        self, label: str, call: str, provided: Formula, rows: int, columns: int, *, optional: bool = False
    ) -> Outcome:
        """Call a function that gives a range. Hosts repeat a single row or column, and pad all else with `#N/A`."""
        area = self._labelled(label, max(rows, 2), max(columns, 2))
        self.sheet.array(area, _guarded(call, provided, optional))
        return Outcome(area, *self._verdict(area, call, provided, optional))

    def table(
        self,
        label: str,
        call: str,
        provided: Formula,
        rows: int,
        headings: Sequence[Heading],
        *,
        optional: bool = False,
    ) -> Outcome:
        """Call a function that gives a table, of at most `rows` rows below its first `headings`."""
        block = self.block(label, call, provided, rows + 1, len(headings), optional=optional)
        self.tables.append(Outcome(block.area, block.ok, block.why, tuple(headings)))
        return self.tables[-1]

    def status(self) -> str:
        """The formula of the status line."""
        first = '""'
        for problem in reversed(self._problems):
            first = str(self.value("First problem from here on", f'IF({problem}="",{first},{problem})'))
        notes = self.value("Notes", "&".join(map(str, self._notes)) or '""')
        return f'IF({first}<>"","{PROBLEM}"&{first},TRIM("{SOUND}"&{notes}))'

    def _verdict(self, area: Area, call: str, provided: Formula, optional: bool) -> tuple[Area, Area]:
        """Whether the call succeeded, and its message if not.

        Not every host can tell AKTUAR_WHY which cell is meant, so a failed call is made again just before it.
        """
        failed, is_array = f"ISERROR({area.cell(0)})", area.rows > 1
        again = f"INDEX({call},1,1)"  # for a number too, as Calc gets it in an array, where ERROR.TYPE sees no error
        message = f"IFERROR(AKTUAR_WHY(),{literal(_NO_ADDIN)})"
        cause = f'IF(ERROR.TYPE({again})={_NUM},"{_NO_ANSWER}"&{message},"{_BAD_INPUT}"&{message})'
        failure = self._labelled("    how it failed")
        (self.sheet.array if is_array else self.sheet.formula)(failure, when(failed, shown(cause)))
        why = self.value("    why it failed", f"MID({failure},{len(_BAD_INPUT) + 1},2000)")
        if optional:
            self.problem(f'LEFT({failure},{len(_BAD_INPUT)})="{_BAD_INPUT}"', why)
        else:
            self._problems.append(why)
        return self.value("    succeeded", f"AND({provided},NOT({failed}))"), why

    def _labelled(self, label: str, rows: int = 1, columns: int = 1) -> Area:
        area = self.sheet.take(rows, columns)
        self.sheet.write(Area(area.sheet, area.top, 0), label)
        return area


def _guarded(call: str, provided: Formula, optional: bool) -> str:
    return when(provided, f"IFERROR({call},NA())" if optional else call)
