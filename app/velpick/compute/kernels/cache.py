"""A least-recently-used cache with a budget of bytes, which worker threads share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


@dataclass
class _Entry(Generic[_Value]):
    """A cached value, with the lock that is held while it is computed."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    value: _Value | None = None
    size: int = 0


class LruCache(Generic[_Value]):
    """Keeps the most recently used values within a budget of bytes, and always the last two.

    Threads that want the same missing value wait for the first of them to compute it.
    """

    def __init__(self, budget: int, size: Callable[[_Value], int]) -> None:
        self._budget, self._size = budget, size
        self._entries: OrderedDict[Hashable, _Entry[_Value]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """The value for `key`, from `compute` if it is not in the cache."""
        with self._lock:
            entry = self._entries.setdefault(key, _Entry())
            self._entries.move_to_end(key)
        with entry.lock:
            if entry.value is None:
                # A failed entry has a size too, or failures would pile up for ever.
                entry.size = self._budget // 100
                entry.value = compute()
                entry.size = max(entry.size, self._size(entry.value))
                self._evict()
            return entry.value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def _evict(self) -> None:
        with self._lock:
            used = sum(entry.size for entry in self._entries.values())
            while used > self._budget and len(self._entries) > 2:
                used -= self._entries.popitem(last=False)[1].size
