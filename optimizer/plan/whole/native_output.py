"""HiGHS's integer solver has a debugging `printf` that no option turns off, and that would spoil `--json`.

Only C's `stdout` is pointed elsewhere. Python writes to the descriptor itself, so other threads lose nothing.
"""

import ctypes
import os
import platform
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache


class _Stdout:
    """C's `stdout`, which leads nowhere while any thread is in the solver."""

    def __init__(self, symbol: str) -> None:
        library = ctypes.CDLL(None)
        library.fopen.restype = ctypes.c_void_p
        self.stream = ctypes.c_void_p.in_dll(library, symbol)
        self.usual, self.nowhere = self.stream.value, library.fopen(os.devnull.encode(), b"we")
        self.users = 0

    def count(self, users: int) -> None:
        self.users += users
        self.stream.value = self.nowhere if self.users and self.nowhere else self.usual


_LOCK = threading.Lock()


@cache
def _stdout() -> _Stdout | None:
    """None where the C library does not let a program assign it."""
    if sys.platform == "darwin":
        return _Stdout("__stdoutp")
    return _Stdout("stdout") if platform.libc_ver()[0] == "glibc" else None


def _count(users: int) -> None:
    with _LOCK:
        if stdout := _stdout():
            stdout.count(users)


@contextmanager
def silenced() -> Iterator[None]:
    _count(1)
    try:
        yield
    finally:
        _count(-1)
