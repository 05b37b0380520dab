"""Excel's one-value functions over arrays. Left to itself, the engine makes `ISNUMBER(A1:A9)` a single FALSE."""

from collections.abc import Sequence

from aktuar_xl.cells.grid import MAX_VALUES
from aktuar_xl.files.xlsx.addresses import Area
from aktuar_xl.files.xlsx.values import Value
from aktuar_xl.hosts.headless import wire
from aktuar_xl.hosts.headless.builtins import takes_one_value
from aktuar_xl.hosts.headless.formulas import Unsupported


def element(rows: Sequence[Sequence[Value]], row: int, column: int) -> Value:
    """A cell of an array that is stretched as Excel does it: a single row or column repeats, and the rest is #N/A."""
    row, column = row * (len(rows) > 1), column * (len(rows[0]) > 1)
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else wire.NOT_AVAILABLE


def over_arrays(function: str, arguments: Sequence[object], from_1904: bool) -> list[list[object]]:
    """Call a function once for each distinct set of values, in a workbook of its own."""
    blocks = [wire.received_rows(argument) for argument in arguments]
    single = [place for place in range(len(blocks)) if function == "CHOOSE" or takes_one_value(function, place)]
    height, width = max(len(blocks[place]) for place in single), max(len(blocks[place][0]) for place in single)
    if height * width > MAX_VALUES:
        raise Unsupported(f"{function} would give more than {MAX_VALUES:,} values")
    calls: dict[tuple[tuple[type, Value], ...], int] = {}  # with their types, since TRUE equals 1 in Python

    def call_number(row: int, column: int) -> int:
        values = (element(blocks[place], row, column) for place in single)
        return calls.setdefault(tuple((type(value), value) for value in values), len(calls))

    numbers = [[call_number(row, column) for column in range(width)] for row in range(height)]
    workbook = wire.new_workbook(from_1904)
    workbook.add_sheet("Calls")
    workbook.set_values_batch("Calls", 1, 2, [[wire.sent(value) for _, value in call] for call in calls])
    references = []
    for place, block in enumerate(blocks):
        if place in single:
            references.append(str(Area.at((1, 2 + single.index(place)))).removesuffix("1") + "{0}")
        else:
            workbook.add_sheet(f"Range_{place}")
            workbook.set_values_batch(f"Range_{place}", 1, 1, [[wire.sent(value) for value in row] for row in block])
            references.append(f"Range_{place}!{Area.at((1, 1), len(block), len(block[0]))}")
    formula = f"=@({function}({','.join(references)}))"
    for row in range(1, len(calls) + 1):
        workbook.set_formula("Calls", row, 1, formula.format(row))
    workbook.evaluate_all()
    results = [workbook.get_value("Calls", row, 1) for row in range(1, len(calls) + 1)]
    return [[results[number] for number in row] for row in numbers]
