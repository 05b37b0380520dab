"""How the time of `recalculate` grows with a workbook: `python -m tests.benchmarks.recalculation`."""

import io
import time

import xlsxwriter

from aktuar_xl.hosts.headless import recalculate


def separate(sheet, row):
    sheet.write_formula(row - 1, 1, f"=SAFETY_FACTOR_WH1(A{row},0.05)")


def chained(sheet, row):
    sheet.write_formula(row - 1, 1, f"=SAFETY_FACTOR_WH1(B{row - 1}/10,0.05)" if row > 1 else "=1")


def spilled(sheet, row):
    sheet.write_dynamic_array_formula(row - 1, 1, row - 1, 1, f"=SAFETY_FACTOR_WH1(A{row},{{0.05,0.01}})")


def failing(sheet, row):
    sheet.write_formula(row - 1, 1, f"=SAFETY_FACTOR_WH1(A{row},7)")


def workbook(write, calls):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(1, calls + 1):
            sheet.write_number(row - 1, 0, row / calls)
            write(sheet, row)
    return output.getvalue()


def seconds(content):
    """The CPU time to read, calculate and write a workbook."""
    start = time.process_time()
    assert recalculate(content).content
    return time.process_time() - start


def main():
    seconds(workbook(separate, 10))
    print(f"{'Calls':10}{'1,000':>8}{'10,000':>8}{'Ratio':>8}")
    for write in (separate, chained, spilled, failing):
        few, many = (seconds(workbook(write, calls)) for calls in (1_000, 10_000))
        print(f"{write.__name__:10}{few:8.2f}{many:8.2f}{many / few:8.1f}", flush=True)


if __name__ == "__main__":
    main()
