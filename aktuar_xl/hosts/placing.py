"""An add-in's file, put into a folder and taken out again. Each function gives the line that the command prints."""

from pathlib import Path

from aktuar_xl.core.errors import BadInput
from aktuar_xl.files.atomic import write_atomically


def place_file(path: Path, content: bytes) -> str:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"cannot make the folder {path.parent}: {error.strerror}. Choose another --target.") from None
    write_atomically(path, content)
    return f"Wrote {path}."


def remove_file(path: Path, program: str) -> str:
    try:
        path.unlink()
    except (FileNotFoundError, NotADirectoryError):
        return f"There is no {path}, so nothing was removed."
    except PermissionError:
        raise BadInput(f"cannot remove {path}. Close {program}, and try again.") from None
    return f"Removed {path}."
