"""Which column holds what. A heading is recognised only as a whole, and only where no other has as good a claim."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from aktuar_xl.book.source import Source
from aktuar_xl.cells.grid import quoted
from aktuar_xl.cells.triangles.ages import age_of
from aktuar_xl.cells.words import folded
from aktuar_xl.core.errors import BadInput

# Patterns for whole headings in English, Polish and German, without case, accents, spaces or punctuation.
_ORIGIN_DATE = (
    "(origin|accident|loss|occurrence|claim|event)date|dateof(loss|accident)|data(szkody|zdarzenia|wypadku)"
    "|(schaden|anfall)(datum|tag)"
)
_ORIGIN_PERIOD = (
    "origin|(origin|accident|acc|loss|occurrence|underwriting|uw|policy)(year|yr|period|quarter|month)|ay|uw?y"
    "|(rok|okres|kwartal)(szkody|szkodowy|zdarzenia|wypadku)|(anfall|schaden|zeichnungs)(jahr|quartal)"
)
_YEAR = "year|rok|jahr"
_AGE = (
    "lag|age|delay|dev(elopment)?(lag|age|period|months?|quarter)?|opoznienie|(rok|okres)rozwoju"
    "|(abwicklungs|entwicklungs)(jahr|periode)"
)
_CALENDAR = (
    "(dev|development|calendar|payment)(year|yr)|(calendar|payment)(period|quarter|month)|developmentdate"
    "|e?valuation(date|year)?|rok(wyplaty|kalendarzowy)|datawyceny|(kalender|zahlungs|geschafts)jahr|stichtag"
)
_PAYMENT_DATE = "(payment|paid|pay|transaction)date|date(paid|ofpayment)|data(wyplaty|platnosci)|zahl(ungs)?(datum|tag)"
_PAYMENT = (
    "paid|amounts?|payments?|(paid|payment)(amount|loss|losses|claims)|amountpaid|values?|kwota(wyplaty)?|wyplat[ay]"
    "|wyplacone|wartosc|(zahl|zahlungs)?betrag|zahlung(en)?|wert"
)
_AMOUNT = (
    f"{_PAYMENT}|loss(es)?|claims|(incurred|incur|reported)(loss|losses|claims)?|szkody|aufwand"
    "|(cum|cumulative|inc|incr|incremental)(paid|paidloss|loss|losses|claims|amount|incurred)|cumulative|incremental"
)
_PREMIUM = "(net|gross|earned)*premiums?(net|gross|earned|direct)*|exposure|skladka(zarobiona)?|pramien?|beitrag"


@dataclass(frozen=True)
class Roles:
    """The position of each column that is used. With neither a development nor a payment date, it is a triangle."""

    by: tuple[int, ...]
    origin: int | None = None
    development: int | None = None
    payment_date: int | None = None
    amount: int | None = None
    premium: int | None = None


def find_roles(source: Source, by: Sequence[str], named: Mapping[str, str | None], needs_premiums: bool) -> Roles:
    """Take the columns that are named, by the fields of `Roles`, and recognise the others."""
    keys = tuple(_position(source, name, "by") for name in by)
    found = {role: _position(source, name, role) for role, name in named.items() if name is not None}
    taken = [*keys, *found.values()]
    if twice := [column for column in taken if taken.count(column) > 1]:
        raise BadInput(f"the column {source.name(twice[0])} is named twice. Give each column one use.")
    if "development" in found and "payment_date" in found:
        raise BadInput(
            f"{source.option('development')} is for a long table, and {source.option('payment_date')} for a listing "
            "of payments. Give only one."
        )

    def find(role: str, *tiers: str, required: bool = False) -> bool:
        for pattern in () if role in found else tiers:
            if (column := _recognise(source, role, pattern, [*keys, *found.values()])) is not None:
                found[role] = column
                break
        if required and role not in found:
            raise BadInput(
                f"no column is plainly the {role}. Name it with {source.option(role)}. {_headings_are(source)}"
            )
        return role in found

    if "development" not in found and find("payment_date", _PAYMENT_DATE):
        find("origin", _ORIGIN_DATE, _ORIGIN_PERIOD, required=True)
        find("amount", _PAYMENT, required=True)
    elif find("development", _AGE, _CALENDAR, required="amount" in found or _looks_long(source)):
        find("origin", _ORIGIN_PERIOD, _ORIGIN_DATE, _YEAR, required=True)
        find("amount", _AMOUNT, required=True)
    if needs_premiums and "payment_date" not in found:
        find("premium", _PREMIUM, required=True)
    return Roles(keys, **found)


def no_triangle(source: Source) -> str:
    """What to add to a complaint about a table that was taken for a triangle."""
    return (
        f"If the table is no triangle, name its columns with {source.option('origin')}, {source.option('amount')}, and "
        f"{source.option('development')} or {source.option('payment_date')}."
    )


def _looks_long(source: Source) -> bool:
    """Whether there is a column of amounts, and no row of ages that would make the table a triangle."""
    keys = list(map(_plain, source.headings))
    return any(re.fullmatch(_AMOUNT, key) for key in keys[1:]) and sum(age_of(key) is not None for key in keys) < 2


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", folded(heading))


def _headings_are(source: Source) -> str:
    return f"The headings are {', '.join(map(quoted, source.headings[:30]))}."


def _position(source: Source, name: str, role: str) -> int:
    for key in (str.strip, _plain):
        matches = [column for column, heading in enumerate(source.headings) if key(heading) == key(name)]
        if len(matches) > 1:
            raise BadInput(f"{len(matches)} columns are headed {quoted(name)}. Rename all but one.")
        if matches:
            return matches[0]
    raise BadInput(f"there is no column {quoted(name)}, which {source.option(role)} names. {_headings_are(source)}")


def _recognise(source: Source, role: str, pattern: str, taken: Sequence[int]) -> int | None:
    """A unit in brackets, as in "Paid (EUR)", is no part of a heading."""
    plain = (_plain(re.sub(r"[(\[].*", "", heading[:80])) for heading in source.headings)
    matches = [column for column, key in enumerate(plain) if column not in taken and re.fullmatch(pattern, key)]
    if len(matches) > 1:
        raise BadInput(
            f"{' and '.join(map(source.name, matches))} may each be the {role.replace('_', ' ')}. "
            f"Name one with {source.option(role)}."
        )
    return matches[0] if matches else None
