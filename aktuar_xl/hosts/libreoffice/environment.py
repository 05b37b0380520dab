"""LibreOffice's Python, when Calc is started from an activated virtual environment.

A Linux distribution's LibreOffice embeds the system's Python, which takes the first `python3` on the PATH for itself.
Under another one it misses the `uno` module, and with our extension registered it then fails to open any spreadsheet.
"""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from aktuar_xl.files.atomic import write_atomically
from aktuar_xl.hosts.checks import Check, run

SYSTEM_PYTHON = Path("/usr/bin/python3")

_HINT = "aktuar_xl_uno.pth"


@dataclass(frozen=True)
class _Embedded:
    version: str
    uno_folder: str

    def hint_in(self, environment: Path) -> Path:
        return environment / "lib" / f"python{self.version}" / "site-packages" / _HINT


def add_hint(office: str) -> None:
    """Tell LibreOffice's Python where `uno` is, in this virtual environment. No other Python acts on the line."""
    embedded = _embedded(office)
    environment = Path(sys.prefix)
    if embedded and sys.prefix != sys.base_prefix and os.access(environment / "lib", os.W_OK):
        program = ascii(str(Path(office).resolve().parent))
        line = f"import sys; {program} in sys.path and sys.path.append({embedded.uno_folder!a})\n"
        embedded.hint_in(environment).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(embedded.hint_in(environment), line.encode())


def remove_hint() -> None:
    for hint in Path(sys.prefix).glob(f"lib/python*/site-packages/{_HINT}"):
        hint.unlink()


def check_path(office: str) -> Check | None:
    """Whether a Calc started from this shell would find its Python. None where it brings its own."""
    embedded, first = _embedded(office), shutil.which("python3")
    if embedded is None or first is None:
        return None
    home = Path(first).parent.parent
    own_library = (Path(first).resolve().parent.parent / "lib" / f"python{embedded.version}" / "os.py").exists()
    if (home / "pyvenv.cfg").exists():
        sound = embedded.hint_in(home).exists()
    else:
        sound = not own_library or Path(first).samefile(SYSTEM_PYTHON)
    if sound:
        return Check("PATH", "Calc can be started from this shell.")
    return Check(
        "PATH",
        f"started from this shell, LibreOffice would take {first} for its Python, and fail to open spreadsheets.",
        "Start it from the desktop's menu, or as `PATH=/usr/bin:$PATH soffice`.",
    )


def plain_environment() -> dict[str, str]:
    """The environment with the system's Python first on the PATH, as it is for a program started from the desktop."""
    return {**os.environ, "PATH": os.pathsep.join([str(SYSTEM_PYTHON.parent), os.environ.get("PATH", "")])}


def _embedded(office: str) -> _Embedded | None:
    if sys.platform != "linux" or Path(office).resolve().with_name("python").exists():
        return None
    probe = "import os, sys, uno; print('%d.%d' % sys.version_info[:2], os.path.dirname(uno.__file__))"
    outcome = run([SYSTEM_PYTHON, "-I", "-c", probe])
    return _Embedded(*outcome.output.split(" ", 1)) if outcome.succeeded else None
