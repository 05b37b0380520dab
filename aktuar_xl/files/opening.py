"""Getting at a file's bytes, and naming the file in whatever goes wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aktuar_xl.core.errors import AktuarError, BadInput

MAX_BYTES = 2**30


@contextmanager
def about_file(path: Path) -> Iterator[None]:
    """Start the message of any failure inside the block with the file's name."""
    try:
        yield
    except AktuarError as error:
        error.detail = f"{path}: {error.detail}"
        raise
    except MemoryError:
        raise BadInput(f"{path}: the computer ran out of memory. Close other programs, or split the file.") from None


def read_bytes(path: Path) -> bytes:
    """A file's content. It may be a pipe, whose size cannot be asked beforehand."""
    if path.is_dir():
        raise BadInput("this is a folder. Name a file in it.")
    chunks: list[bytes] = []
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            while size <= MAX_BYTES and (chunk := file.read(2**24)):
                chunks.append(chunk)
                size = max(size, sum(map(len, chunks)))
    except (FileNotFoundError, NotADirectoryError):
        raise BadInput("there is no such file. Check the path.") from None
    except PermissionError:
        raise BadInput("the file is locked. Close it where it is open, or check your right to read it.") from None
    except OSError as error:
        raise BadInput(f"the file cannot be read ({error.strerror}). Copy it to a local folder.") from None
    if size > MAX_BYTES:
        raise BadInput("the file is larger than the limit of 1 GiB. Split it.")
    return b"".join(chunks)
