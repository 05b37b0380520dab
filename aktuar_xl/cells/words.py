"""Labels as people write them, in English, Polish and German."""

import re
import unicodedata

from aktuar_xl.cells.grid import Cell

_TOTAL = re.compile(
    r"\b(?:(?:sub|grand ?)?totals?|sum|suma|razem|ogolem|lacznie"
    r"|(?:gesamt|zwischen)?(?:summe|ergebnis)|(?:ins)?gesamt)\b|^(?:all|σ|∑)$"
)


def folded(text: str) -> str:
    """Text in lower case, without accents, and with plain single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("–", "-"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


def is_total(cell: Cell) -> bool:
    """Whether a label has a word that marks totals, or is the one that pandas gives them."""
    return isinstance(cell, str) and _TOTAL.search(folded(cell[:80])) is not None


def is_only_total(cell: Cell) -> bool:
    """Whether a label is that word alone. Among the names of risks, "Total loss" is no total."""
    return isinstance(cell, str) and _TOTAL.fullmatch(folded(cell[:80]).rstrip(" :")) is not None
