"""Private. The programs that call the worksheet functions, each served from the catalogue."""
