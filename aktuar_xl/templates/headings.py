"""The columns of the tables that several sheets read. Building a template checks them against the functions."""

MOMENTS = ("Mean", "SD", "Skewness", "Excess kurtosis", "Median")
PATTERN = ("Age", "Factor", "To ultimate", "Developed")
RESERVES = ("Origin", "Latest", "Ultimate", "IBNR")
