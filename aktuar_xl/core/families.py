"""Things that users name in text: loss laws, claim counts, copulas and reserve models."""

from collections.abc import Callable, Mapping
from typing import TypeAlias, TypeVar

T = TypeVar("T")

# A family's name, and its forms. A form is any callable that builds a member; the names of its parameters are the
# names that users write. It raises BadInput for values outside the family's domain.
Families: TypeAlias = Mapping[str, tuple[Callable[..., T], ...]]
