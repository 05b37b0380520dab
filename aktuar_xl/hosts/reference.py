"""The function reference. `python -m aktuar_xl.hosts.reference` rewrites `docs/functions.md` in a checkout."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.functions._catalogue import WorksheetFunction, listed

PAGE = Path(__file__).resolve().parents[2] / "docs" / "functions.md"

_LONGEST_ARRAY = 70  # characters; a longer range is shown by its size
_OPENING = """\
# Function reference

Generated from the declarations by `python -m aktuar_xl.hosts.reference`. `[x]` is optional.
[Rules for all functions](rules.md) covers ranges, blanks, numbers as text and errors, and
[Distributions](distributions.md) the text that describes a loss. The examples are written for English Excel;
Polish and German Excel put `;` between arguments.
"""


def page() -> str:
    groups = {category: list(group) for category, group in itertools.groupby(listed(), lambda f: f.category)}
    lines = [_OPENING, "| Category | Functions |", "|---|---|"]
    for category, functions in groups.items():
        lines.append(f"| {category} | {', '.join(f'[{f.name}](#{f.name.lower()})' for f in functions)} |")
    for category, functions in groups.items():
        lines += ["", f"## {category}", *itertools.chain.from_iterable(map(_entry, functions))]
    return "\n".join(lines) + "\n"


def _entry(function: WorksheetFunction) -> Iterator[str]:
    for paragraph in (f"### {function.name}", f"`{function.usage}`", function.summary, *function.notes):
        yield from ("", paragraph)
    if function.parameters:
        yield from ("", "| Argument | Meaning | Takes | Default |", "|---|---|---|---|")
    for parameter in function.parameters:
        cells = (f"`{parameter.name}`", parameter.help, parameter.kind.takes, parameter.default_text)
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
    example = function.example
    place = f" in row {example.at[0] + 1}, column {example.at[1] + 1}" if example.at else ""
    value = f"`{_literal(example.expect)}`" if isinstance(example.expect, str) else f"{example.expect:.7g}"
    formula = f"={function.name}({', '.join(map(_argument, example.arguments))})"
    yield from ("", f"`{formula}` gives {value}{place} ({example.source}).")


def _argument(value: object) -> str:
    if not isinstance(value, list | tuple):
        return _literal(value)
    rows = [row if isinstance(row, list | tuple) else [row] for row in value]
    array = "{" + ";".join(",".join(_literal(cell) or '""' for cell in row) for row in rows) + "}"
    return array if len(array) <= _LONGEST_ARRAY else f"<range of {len(rows)} by {max(map(len, rows))}>"


def _literal(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value:.15g}"
    return "" if value is None else f'"{value}"'


if __name__ == "__main__":
    write_atomically(PAGE, page().encode())
