"""Published data that the examples and the templates use."""

import itertools

# Taylor, G. C. and Ashe, F. R. (1983), Second moments of estimates of outstanding claims, Journal of Econometrics 23.
_TAYLOR_ASHE_PAYMENTS = (
    (357848, 766940, 610542, 482940, 527326, 574398, 146342, 139950, 227229, 67948),
    (352118, 884021, 933894, 1183289, 445745, 320996, 527804, 266172, 425046),
    (290507, 1001799, 926219, 1016654, 750816, 146923, 495992, 280405),
    (310608, 1108250, 776189, 1562400, 272482, 352053, 206286),
    (443160, 693190, 991983, 769488, 504851, 470639),
    (396132, 937085, 847498, 805037, 705960),
    (440832, 847631, 1131398, 1063269),
    (359480, 1061648, 1443370),
    (376686, 986608),
    (344014,),
)

TAYLOR_ASHE: list[list[float | None]] = [
    [*map(float, itertools.accumulate(row)), *[None] * (10 - len(row))] for row in _TAYLOR_ASHE_PAYMENTS
]
"""The cumulative paid triangle, as cells without labels. The ages are years."""
