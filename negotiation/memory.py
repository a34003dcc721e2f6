import contextlib
import ctypes


def give_back_memory() -> None:
    """The C library keeps what a long document's buffers took, unless told. Only glibc can be told."""
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
