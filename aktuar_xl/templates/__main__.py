"""`python -m aktuar_xl.templates [NAME ...]` rebuilds the workbooks of a checkout."""

import sys

from aktuar_xl.cells.options import either
from aktuar_xl.core.errors import AktuarError
from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.templates import IN_CHECKOUT, TEMPLATES
from aktuar_xl.templates.building import build


def rebuild(names: list[str]) -> str | None:
    """Rebuild the named templates, or all. Gives the reason if that fails."""
    if not IN_CHECKOUT.is_dir():
        return "The templates are rebuilt in a checkout of the project. To copy one out, run `aktuar-xl new`."
    if unknown := [name for name in names if name not in TEMPLATES]:
        return f"There is no template {unknown[0]}. Choose {either(list(TEMPLATES))}."
    try:
        for name in names or TEMPLATES:
            write_atomically(IN_CHECKOUT / f"{name}.xlsx", build(name))
            print(f"Built workbooks/{name}.xlsx")
    except AktuarError as error:
        return str(error)
    return None


if __name__ == "__main__":
    sys.exit(rebuild(sys.argv[1:]))
