"""The page of single inputs: each with its label, its help and its defined name."""

from collections.abc import Sequence

from aktuar_xl.cells.options import either
from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.formulas import Area, literal, words
from aktuar_xl.templates.kit.pages import LINE
from aktuar_xl.templates.kit.styles import Style

_LEAD = "Type in the yellow cells. The name on the right is the one that aktuar-xl calc --set takes."


class Settings:
    """The Inputs sheet."""

    def __init__(self, book: Book) -> None:
        self.calc = book.calc
        self.page = book.page("Inputs", "Inputs", _LEAD, (30, 30, 56, 18), inputs=True)

    def section(self, title: str) -> None:
        self.page.heading(title)

    def entry(self, label: str, name: str, value: object, help: str, style: Style = "plain") -> Area:
        """A cell for a number or a text, blank if `value` is None."""
        line = self.page.line(2 * LINE - 3)
        self.page.write(line.cell(0, 0), label, "label", "ruled")
        self.page.write(line.cell(0, 2), help, "note", "ruled")
        self.page.write(line.cell(0, 3), name, "note", "ruled")
        cell = self.page.write(line.cell(0, 1), value, style, "input")
        if style == "amount":
            self.page.scale_decimals(cell, "ABS({cell})")
        return self.page.define(name, cell)

    def option(
        self, label: str, name: str, value: str | None, help: str, options: Sequence[str], *, closed: bool = True
    ) -> Area:
        """A cell with a drop-down list, which takes other entries too unless it is `closed`."""
        cell = self.entry(label, name, value, help)
        rule = {"validate": "list", "source": list(options), "show_error": closed}
        self.page.worksheet.data_validation(*cell.corners, rule)
        return cell

    def choice(self, label: str, name: str, help: str, options: Sequence[str]) -> Area:
        """An option that the sheet itself acts on. Gives its position from 1: the first if blank, and 0 if unknown.

        Like our functions, it ignores case, spaces, hyphens and underscores.
        """
        cell = self.option(label, name, options[0], help, options)
        bare = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({cell}," ",""),"-",""),"_","")'
        known = ",".join(literal(option.replace(" ", "").replace("-", "")) for option in options)
        position = self.calc.value(f"{name}, by position", f'IFERROR(IF({cell}="",1,MATCH({bare},{{{known}}},0)),0)')
        self.calc.problem(f"{position}=0", words(f"{name} on the Inputs sheet must be {either(tuple(options))}."))
        return position
