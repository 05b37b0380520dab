"""Private. LibreOffice Calc: an extension generated from the catalogue, and the worker that calculates for it."""
