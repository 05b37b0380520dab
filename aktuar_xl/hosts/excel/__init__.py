"""Private. Excel for Windows: the add-in that calls xlwings, and the Python that answers it."""
