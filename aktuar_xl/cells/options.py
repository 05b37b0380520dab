"""Arguments that choose: an option's name, or TRUE and FALSE."""

from collections.abc import Collection, Sequence

from aktuar_xl.cells.grid import Grid
from aktuar_xl.core.errors import BadInput

_TRUTH = {
    "true": True,
    "prawda": True,
    "wahr": True,
    "1": True,
    "false": False,
    "fałsz": False,
    "falsch": False,
    "0": False,
}


def plain_name(text: str) -> str:
    """A name without its case, spaces, hyphens and underscores."""
    return "".join(text.casefold().split()).translate(dict.fromkeys(map(ord, "-_–‑")))


def find_name(text: str, names: Collection[str]) -> str | None:
    """The one of `names` that a text spells, if any."""
    if text in names:
        return text
    wanted = plain_name(text)
    return next((name for name in names if plain_name(name) == wanted), None)


def either(names: Sequence[str]) -> str:
    """`a, b or c`."""
    return f"{', '.join(names[:-1])} or {names[-1]}" if len(names) > 1 else names[0]


def read_option(grid: Grid, names: Sequence[str]) -> str:
    content = grid.single()
    name = find_name(content, names) if isinstance(content, str) else None
    if name is None:
        raise BadInput(f"{grid.holds(0, 0)}. Enter {either(names)}.")
    return name


def read_flag(grid: Grid) -> bool:
    content = grid.single()
    if isinstance(content, bool | float) and content in (0, 1):
        return bool(content)
    if isinstance(content, str) and content.casefold() in _TRUTH:
        return _TRUTH[content.casefold()]
    raise BadInput(f"{grid.holds(0, 0)}. Enter TRUE or FALSE.")
