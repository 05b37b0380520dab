"""The look of the templates: one font, one palette, and a style for each part that a cell can play."""

from typing import Any, Literal, TypeAlias

FONT = "Calibri"
NAVY, GREY, RULE, WASH = "#1F3864", "#595959", "#D9D9D9", "#EAF0F8"
INPUT_INK, INPUT_FILL, INPUT_TAB = "#0000FF", "#FFF9E5", "#F2C14E"
SERIES = (NAVY, "#E07B28", "#2E8B7A", "#7FA6D6", "#A23B72", "#8C8C8C")

Style: TypeAlias = Literal[
    "title", "lead", "status", "heading", "header", "label", "text", "level", "note", "ruler",
    "ruled", "strong", "selected", "answer", "input", "end", "wrap", "left", "right",
    "amount", "count", "factor", "percent", "rate", "probability", "scientific", "currency", "date", "plain",
    "decimal", "parameter",
]  # fmt: skip
Highlight: TypeAlias = Literal[
    "good", "caution", "bad", "header", "total", "struck", "date", "cents", "fraction", "tiny"
]

_NUMBER = {"align": "right", "shrink": True}  # a number too wide for its column gets smaller, and never becomes ####

STYLES: dict[Style, dict[str, Any]] = {
    "title": {"font_size": 16, "bold": True, "font_color": NAVY},
    "lead": {"font_color": GREY, "text_wrap": True, "valign": "top"},
    "status": {"text_wrap": True, "indent": 1},
    "heading": {"font_size": 12, "bold": True, "font_color": NAVY, "valign": "bottom"},
    "header": {"font_size": 10, "bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True},
    "label": {"align": "left"},
    "text": {"align": "left", "shrink": True},
    "note": {"font_size": 9, "bold": False, "font_color": GREY, "text_wrap": True, "align": "left", "indent": 1},
    "ruler": {"font_size": 8, "font_color": GREY, "align": "center"},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "strong": {"bold": True},
    "selected": {"bold": True, "bg_color": WASH},
    "answer": {"font_size": 12, "bold": True, "font_color": NAVY, "bg_color": WASH},
    "input": {"font_color": INPUT_INK, "bg_color": INPUT_FILL, "border": 1, "border_color": RULE},
    "end": {"bg_color": GREY},
    "wrap": {"text_wrap": True, "shrink": False},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "amount": _NUMBER | {"num_format": "#,##0"},
    "count": _NUMBER | {"num_format": "#,##0"},
    "decimal": _NUMBER | {"num_format": "#,##0.00"},
    "parameter": _NUMBER | {"num_format": "[<0.01]0.00E+00;0.000"},
    "factor": _NUMBER | {"num_format": "0.0000"},
    "percent": _NUMBER | {"num_format": "0.0%"},
    "rate": _NUMBER | {"num_format": "0.00%"},
    "probability": _NUMBER | {"num_format": "[<0.00001]0.0E+00;0.000%"},
    "level": {"align": "left", "num_format": "0.0##%"},
    "scientific": _NUMBER | {"num_format": "0.000E+00"},
    "currency": _NUMBER | {"num_format": 7},  # the built-in format, which takes the user's own currency sign
    "date": _NUMBER | {"num_format": "yyyy-mm-dd"},
    "plain": _NUMBER,
}

HIGHLIGHTS: dict[Highlight, dict[str, Any]] = {
    "good": {"font_color": "#1E6B34", "bg_color": "#E8F4EA"},
    "caution": {"font_color": "#6B4E00", "bg_color": "#FDF0D5"},
    "bad": {"font_color": "#9C0006", "bg_color": "#FDE3E3", "bold": True},
    "header": {"font_color": "#FFFFFF", "bg_color": NAVY, "bold": True},
    "total": {"bold": True, "top": 1, "bg_color": WASH},
    "struck": {"font_strikeout": True, "font_color": "#9C0006", "bg_color": "#FDE3E3"},
    "date": {"num_format": "yyyy-mm-dd"},
    "cents": {"num_format": "#,##0.00"},
    "fraction": {"num_format": "0.0000"},
    "tiny": {"num_format": "0.00E+00"},
}

BASE = {"font_name": FONT, "font_size": 10, "valign": "vcenter"}


def repeated(style: Style, times: int) -> tuple[Style, ...]:
    return (style,) * times


class Formats:
    """A workbook's formats, each made once."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._made: dict[object, Any] = {}

    def of(self, *styles: Style) -> Any:
        """The format of several styles together, of which the later ones prevail."""
        if styles not in self._made:
            properties = BASE | {key: value for style in styles for key, value in STYLES[style].items()}
            self._made[styles] = self.workbook.add_format(properties)
        return self._made[styles]

    def highlight(self, *highlights: Highlight) -> Any:
        key = ("highlight", *highlights)
        if key not in self._made:
            properties = {name: value for highlight in highlights for name, value in HIGHLIGHTS[highlight].items()}
            self._made[key] = self.workbook.add_format(properties)
        return self._made[key]
