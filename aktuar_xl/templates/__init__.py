"""Private. The templates: the code that builds them, and the built workbooks that ship.

`python -m aktuar_xl.templates` rebuilds `workbooks/`. Each template is a module with a function `lay_out`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
IN_CHECKOUT = _PACKAGE.parent / "workbooks"
_IN_WHEEL = _PACKAGE / "workbooks"

STATUS = "Status"  # the defined name of the line at the top of each sheet, which starts with one of these two
PROBLEM, SOUND = "Problem: ", "No problems found. "


@dataclass(frozen=True)
class Template:
    """A workbook to start from.

    Attributes:
        name: That of its module and of its file.
        purpose: What goes in and what comes out, in a line.
        companions: For an input, the others whose sample values make sense only with its own sample.
    """

    name: str
    purpose: str
    companions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return (_IN_WHEEL if _IN_WHEEL.is_dir() else IN_CHECKOUT) / f"{self.name}.xlsx"


TEMPLATES = {
    template.name: template
    for template in (
        Template(
            "reserving",
            "a triangle in; factors, reserves, their uncertainty and cash flows out",
            {"Triangle": ("Premiums", "LossRatio"), "Premiums": ("LossRatio",)},
        ),
        Template("claims", "a listing of payments in; the triangle and its chain-ladder reserve out"),
        Template(
            "portfolio",
            "claim amounts and risk groups in; fits, safety factors and premiums out",
            {"Claims": ("Groups", "Ratios", "Weights"), "Ratios": ("Weights",)},
        ),
        Template(
            "ruin",
            "claims and loadings in; the probability of ruin and the capital for a target out",
            {"Claims": ("Distribution", "Surplus", "Barrier"), "Distribution": ("Surplus", "Barrier")},
        ),
        Template(
            "aggregation",
            "two or more risks in; bounds on the VaR of their sum, and a fitted copula, out",
            {"Risks": ("Observations",), "Observations": ("Risks",)},
        ),
        Template("selfcheck", "nothing in; proof that every function works in your spreadsheet program out"),
    )
}
