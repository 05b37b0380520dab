"""Private. The parts of an .xlsx or .xlsm file: read into plain values, and patched in place."""
