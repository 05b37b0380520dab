"""Runs in LibreOffice's Python, and works a Calc for the tests: a line of JSON in, a line of JSON out."""

import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8"}


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + 180
        while True:
            try:
                self.services = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager")
                break
            except NoConnectException:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.desktop, self.document = self.services.createInstance("com.sun.star.frame.Desktop"), None

    def open(self, path=None, read_only=False):
        previous, url = self.document, uno.systemPathToFileUrl(path) if path else "private:factory/scalc"
        if previous:
            self.document = None
            previous.close(True)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True, ReadOnly=read_only))

    def save_as(self, path):
        self.document.storeAsURL(uno.systemPathToFileUrl(path), properties(FilterName=FILTERS[path.split(".")[-1]]))

    def save_a_copy(self, path):
        self.document.storeToURL(uno.systemPathToFileUrl(path), properties(FilterName=FILTERS["xlsx"]))

    def save(self):
        self.document.store()

    def is_modified(self):
        return self.document.isModified()

    def recalculate(self):
        self.document.calculateAll()

    def quit(self):
        self.document.close(True)
        self.desktop.terminate()

    def _range(self, address):
        if self.document.NamedRanges.hasByName(address):
            return self.document.NamedRanges.getByName(address).getReferredCells()
        sheet, _, cells = address.rpartition("!")
        return self.document.Sheets[sheet or 0].getCellRangeByName(cells)

    def names(self):
        return self.document.NamedRanges.ElementNames

    def define(self, name, content):
        self.document.NamedRanges.addNewByName(name, content, uno.createUnoStruct("com.sun.star.table.CellAddress"), 0)

    def fill(self, corner, rows):
        """Write values from a cell on, and give their address. None clears a cell."""
        start = self._range(corner)
        block = start.Spreadsheet.createCursorByRange(start)
        block.collapseToSize(len(rows[0]), len(rows))
        block.setDataArray([[value if isinstance(value, str) else float(value or 0) for value in row] for row in rows])
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value is None:
                    block.getCellByPosition(column, row).setFormula("")
        return block.AbsoluteName

    def enter(self, address, formula):
        """Enter a formula, over a block as an array formula, and give what it shows."""
        if ":" in address:
            self._range(address).setArrayFormula(formula)
        else:
            self._range(address).getCellByPosition(0, 0).FormulaLocal = formula
        return self.read(address)

    def formula(self, address):
        return self._range(address).getCellByPosition(0, 0).FormulaLocal

    def read(self, address):
        """Rows of values, or one value. An error value is its text."""
        rows = self._values(self._range(address))
        return rows if len(rows) * len(rows[0]) > 1 else rows[0][0]

    def sheets(self):
        found = {}
        for sheet in self.document.Sheets:
            used = sheet.createCursor()
            used.gotoStartOfUsedArea(False)
            used.gotoEndOfUsedArea(False)
            end = used.RangeAddress
            found[sheet.Name] = self._values(sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow))
        return found

    def _values(self, area):
        # Calc gives nothing for an error. Most are the padding of arrays, which are not worth a question each.
        rows = [list(row) for row in area.getDataArray()]
        many = sum(row.count(None) for row in rows) > 200
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value is None:
                    values[column] = "#" if many else area.getCellByPosition(column, row).String
        return rows

    def wizard(self):
        """What the function wizard lists, by name: the help, and each argument's name and help."""
        entries = [
            {entry.Name: entry.Value for entry in function}
            for function in self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        ]
        return {e["Name"]: [e["Description"], [[a.Name, a.Description] for a in e["Arguments"] or ()]] for e in entries}

    def from_macro(self, name, *values):
        return self.services.createInstance("com.sun.star.sheet.FunctionAccess").callFunction(name, values)


def main():
    calc = Calc(sys.argv[1])
    for line in sys.stdin:
        name, values, named = json.loads(line)
        try:
            reply = {"result": getattr(calc, name)(*values, **named)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
