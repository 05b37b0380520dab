"""Private. The part that is copied into the extension, and runs in LibreOffice's own Python.

That Python may be as old as 3.8 and has none of our dependencies, so these modules import only the standard library,
UNO and each other.
"""
