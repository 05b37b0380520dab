"""Writing a file so that no reader, and no interruption, ever meets half of it."""

import os
import shutil
import uuid
from pathlib import Path

from aktuar_xl.core.errors import BadInput


def write_atomically(path: Path, content: bytes, *, overwrite: bool = True) -> None:
    """Write beside `path`, then move into place. A replaced file keeps its permissions, and a link stays a link."""
    target = path.resolve()
    draft = target.with_name(f".aktuar-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not overwrite:
            _move_to_new_name(draft, target)
            return
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except FileExistsError:
        raise BadInput(f"{path} exists already. Choose another name, or remove it first.") from None
    except (FileNotFoundError, NotADirectoryError):
        raise BadInput(f"cannot write {path}: its folder does not exist. Create the folder first.") from None
    except OSError as error:
        raise BadInput(
            f"cannot write {path}: {error.strerror}. Close it if it is open, or choose another path."
        ) from None
    finally:
        if draft.exists():
            draft.unlink()


def _move_to_new_name(draft: Path, target: Path) -> None:
    try:
        target.hardlink_to(draft)  # unlike a rename, this fails where the name is taken
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links: claim the name, then fill it
        target.touch(exist_ok=False)
        draft.replace(target)
