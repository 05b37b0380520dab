"""Synthetic books, and what the worksheet functions give for their segments."""

import numpy as np
import pandas as pd

from tests.core.reserving.models.samples import square, upper

SQUARES = {"fire": square(6, seed=1).round(2), "motor": square(6, seed=2).round(2), "sea": square(6, seed=3).round(2)}
TRIANGLES = {name: upper(amounts) for name, amounts in SQUARES.items()}
PREMIUMS = 1.4e6 + 1e4 * np.arange(6)


def long_table(triangles=TRIANGLES):
    """Origins from 2015, and lags from 1."""
    rows = [
        (name, 2015 + origin, age + 1, amounts[origin, age], 1.4e6 + 1e4 * origin)
        for name, amounts in triangles.items()
        for origin, age in np.argwhere(~np.isnan(amounts)).tolist()
    ]
    return pd.DataFrame(rows, columns=["line", "origin", "lag", "paid", "premium"])


def increments(triangles=TRIANGLES):
    return long_table({name: np.diff(amounts, prepend=0) for name, amounts in triangles.items()})


def listing(triangles=TRIANGLES):
    """Each increment as two payments."""
    table = increments(triangles)
    halves = [
        pd.DataFrame(
            {
                "line": table["line"],
                "accident_date": pd.to_datetime(table["origin"].astype(str) + "-02-13"),
                "payment_date": pd.to_datetime((table["origin"] + table["lag"] - 1).astype(str) + day),
                "amount": table["paid"] / 2,
            }
        )
        for day in ("-03-01", "-11-25")
    ]
    return pd.concat(halves, ignore_index=True)


def wide_table(triangles=TRIANGLES):
    table = long_table(triangles).assign(lag=lambda t: 12 * t["lag"])
    return table.pivot(index=["line", "origin", "premium"], columns="lag", values="paid").reset_index()
