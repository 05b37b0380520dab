"""Private. The layout kit on XlsxWriter, from which every template takes its look and its way of calculating."""
