"""The columns of a pasted listing, found by their headings, so that a file can be pasted just as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from aktuar_xl.templates.kit.book import Book
from aktuar_xl.templates.kit.calculations import Calculations
from aktuar_xl.templates.kit.data import Cells, Data, paste_area
from aktuar_xl.templates.kit.formulas import Area, Formula, literal, when, words
from aktuar_xl.templates.kit.settings import Settings
from aktuar_xl.templates.kit.styles import repeated

_MOST_CLAIMS, _MOST_COLUMNS = 70_000, 12
_AMOUNT_HEADINGS = ("amount", "claim*amount", "loss", "claim", "paid", "kwota", "szkoda", "betrag", "schaden")


@dataclass(frozen=True)
class Field:
    """One column of a listing, or none while `position` is 0. As text it is the column's cells, heading included."""

    listing: Data
    position: Area

    def __str__(self) -> str:
        return f"INDEX({self.listing.filled},0,{self.position})"

    @property
    def found(self) -> str:
        return f"{self.position}>0"

    @property
    def count(self) -> str:
        """How many values it has. Numbers that are stored as text count too, and a heading does not."""
        first = f"INDEX({self.listing},1,{self.position})"
        return f"(ROWS({self})-COUNTBLANK({self})-IF(AND(ISTEXT({first}),ISERROR(VALUE({first}))),1,0))"

    @property
    def title(self) -> str:
        return column_title(self.listing, self.position)


def column_title(listing: Data, position: Formula) -> str:
    """A column's heading, or its number if it has none."""
    heading = f"INDEX({listing},1,{position})"
    return f"IF(ISTEXT({heading}),{heading},{words('column {}', f'({position})')})"


def by_heading(listing: Data, headings: Sequence[str], place: int, width: int) -> str:
    """The number of the column that has the first of these headings, in which `?` and `*` are wild.

    Failing those it is `place`, if the listing has only the `width` columns that are needed, and otherwise 0.
    """
    search = f"IF(COUNTA({listing})=COUNTA({listing.area.part(columns=width)}),{place},0)"
    for heading in reversed(headings):
        search = f"IFERROR(MATCH({literal(heading)},INDEX({listing},1,0),0),{search})"
    return search


def find_field(calc: Calculations, listing: Data, setting: Area, default: Formula | None = None) -> Field:
    """The column whose heading or number is in `setting`, or else `default`. Without a default it is optional."""
    by_number = f"IF(AND({setting}>=1,{setting}<={listing.area.columns}),INT({setting}),0)"
    chosen = f"IF(ISNUMBER({setting}),{by_number},MATCH({setting},INDEX({listing},1,0),0))"
    search = f'IFERROR(IF({setting}="",{default or 0},{chosen}),0)'
    position = calc.value(f"{setting}, by number", f"IF({listing.usable},{search},0)")
    wanted = "TRUE" if default else f'{setting}<>""'
    remedy = f"Type a heading from its first row, or a column's number, in {setting} on the Inputs sheet."
    calc.problem(f"AND({listing.usable},{wanted},{position}=0)", words(f"a column of {listing} is not found. {remedy}"))
    return Field(listing, position)


def listing_area(book: Book, name: str, lead: str, rows: int, sample: Cells = ()) -> Area:
    """A sheet for a listing with headings, in which columns that are not needed may stay."""
    room = f"There is room for a row of headings and {rows:,} more, which messages count from the headings as row 1."
    page = book.page(name, name, f"{lead} {room}", (15,) * 8, inputs=True)
    page.take()  # for mark_fields
    return paste_area(page, name, rows + 1, repeated("plain", _MOST_COLUMNS), sample)


def amounts_listing(book: Book, advice: str, sample: Cells = ()) -> Area:
    return listing_area(
        book, "Claims", f"Paste a column of claim amounts, or a table that has one. {advice}", _MOST_CLAIMS, sample
    )


def amounts_field(settings: Settings, listing: Data) -> Field:
    help = "A heading or a number on the Claims sheet. Blank: the only column, or one headed Amount, Loss or Claim."
    setting = settings.entry("Column of the amounts", "AmountColumn", None, help)
    return find_field(settings.calc, listing, setting, by_heading(listing, _AMOUNT_HEADINGS, 1, 1))


def mark_fields(book: Book, fields: Mapping[str, Field]) -> None:
    """Write above each column of a listing the role in which it is used, and show the columns of dates as dates."""
    area = next(iter(fields.values())).listing.area
    page, marks = book.pages[area.sheet], area.row(-1)
    roles = [
        "&".join(when(f"{field.position}={number}", literal(f"used as {role}")) for role, field in fields.items())
        for number in range(1, area.columns + 1)
    ]
    page.fill(marks, roles, "ruler", "plain")
    above = ",".join(f"INDEX({area.part(-1, rows=2)},{row},COLUMN()-{area.left})" for row in (1, 2))
    page.highlight(area.part(1), f'ISNUMBER(SEARCH("dat",CONCATENATE({above})))', "date")
