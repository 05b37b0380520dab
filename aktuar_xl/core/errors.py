"""The ways in which a calculation can fail."""

from collections.abc import Iterator
from contextlib import contextmanager


class AktuarError(ValueError):
    """Input that cannot be used, or a question with no answer. The message says where, what, and what to do."""

    def __init__(self, detail: str, argument: str | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.argument = argument
        self.function: str | None = None

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.function, self.argument) if part)
        return f"{place}: {self.detail}" if place else self.detail


class BadInput(AktuarError):
    """The input cannot be used as it stands."""


class NoAnswer(AktuarError):
    """The input is sound, but the quantity does not exist or cannot be found to the documented accuracy."""


@contextmanager
def blaming(argument: str) -> Iterator[None]:
    """Name `argument` in any failure inside the block that names none yet."""
    try:
        yield
    except AktuarError as error:
        error.argument = error.argument or argument
        raise
