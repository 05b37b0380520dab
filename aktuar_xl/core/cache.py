"""Expensive arrays, shared between the cells that ask for the same ones."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

import numpy as np

from aktuar_xl.core.types import Floats

_ENTRY_BYTES = 1024  # charged for the key and the bookkeeping, so that tiny entries are bounded too


def fingerprint(values: Floats | None) -> Hashable:
    """A short stand-in for an array, for use in a key."""
    return None if values is None else (values.shape, hashlib.blake2b(values.tobytes(), digest_size=20).digest())


class ArrayCache:
    """Keeps the most recently used arrays, up to a size in bytes. Safe between threads."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Hashable, tuple[bytes, tuple[int, ...]]] = OrderedDict()
        self._lock = threading.Lock()
        self.size = 0

    def fetch(self, key: Hashable, compute: Callable[[], Floats]) -> Floats:
        """The array for `key`, computed if it is not held. It is a view of immutable bytes: nobody can alter it."""
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
        if entry is None:
            values = np.asarray(compute(), dtype=np.float64)
            if values.nbytes + _ENTRY_BYTES > self._capacity:
                values.flags.writeable = False
                return values
            entry = values.tobytes(), values.shape
            self._store(key, entry)
        return np.frombuffer(entry[0], dtype=np.float64).reshape(entry[1])

    def _store(self, key: Hashable, entry: tuple[bytes, tuple[int, ...]]) -> None:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = entry
                self.size += len(entry[0]) + _ENTRY_BYTES
            while self.size > self._capacity:
                _, (content, _) = self._entries.popitem(last=False)
                self.size -= len(content) + _ENTRY_BYTES


CACHE = ArrayCache(128 * 2**20)
