"""Calls into the package's library. native/message.h is the other side of this file."""

import ctypes
import functools
import os
import threading
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NoReturn, TypeVar

from qel._errors import Error, FormulaError

T = TypeVar("T")

# None and False leave a field out, and a list repeats it.
Fields = Mapping[str, object]


class _Field(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("data", ctypes.c_void_p), ("size", ctypes.c_size_t))


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(Path(__file__).with_name("libqel_python.so")))
    address = ctypes.c_void_p
    loaded.qel_python_call.argtypes = (ctypes.c_char_p, address, ctypes.c_size_t, address)
    loaded.qel_python_call.restype = address
    loaded.qel_python_fields.argtypes = (address, address)
    loaded.qel_python_fields.restype = ctypes.POINTER(_Field)
    loaded.qel_python_free.argtypes = (address,)
    loaded.qel_python_free.restype = None
    return loaded


def decode(data: bytes | memoryview) -> str:
    return str(data, "utf-8", "surrogateescape")


def encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


class Reply:
    """Named runs of bytes, and perhaps an open database. Its buffers keep it alive."""

    def __init__(self, address: int) -> None:
        self.address = address
        weakref.finalize(self, library().qel_python_free, address).atexit = False
        count = ctypes.c_size_t()
        fields = library().qel_python_fields(address, ctypes.byref(count))
        self._extents: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for field in fields[: count.value]:
            self._extents[field.name.decode()].append((field.data, field.size))

    def __reduce__(self) -> NoReturn:
        # A copy would have the address without keeping it alive.
        raise TypeError("a reply of qel's library cannot be copied or pickled")

    def buffers(self, name: str) -> Iterator[memoryview]:
        for data, size in self._extents[name]:
            # ctypes keeps a type for each length of array, so the lengths are kept few.
            array = (ctypes.c_char * (1 << size.bit_length())).from_address(data or self.address)
            array.owner = self  # type: ignore[attr-defined]
            yield memoryview(array).cast("B")[:size]

    def texts(self, name: str) -> list[str]:
        return [decode(ctypes.string_at(data, size)) for data, size in self._extents[name]]

    def number(self, name: str) -> int:
        return sum(map(int, self.texts(name)))


def _bytes_of(value: object) -> bytes:
    if isinstance(value, Reply):
        return bytes(ctypes.c_void_p(value.address))
    if isinstance(value, bytes | os.PathLike):
        return os.fsencode(value)
    return encode(str(value))


def _interruptibly(work: Callable[[], T], stop: Callable[[], None]) -> T:
    """Python runs signal handlers only on the main thread, so that must stay free to wait."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: list[T | BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)
        done.set()

    threading.Thread(target=run, daemon=True).start()
    try:
        # The limit is for a signal that another thread took, which does not end the wait.
        while not done.wait(0.1):
            pass
    except BaseException:
        stop()
        done.wait()  # for it to clean up; a second Ctrl-C does not
        raise
    result = outcome.pop()
    if isinstance(result, BaseException):
        raise result
    return result


def call(operation: str, fields: Fields) -> Reply:
    """Runs one of the operations in native/entry.cpp, without the GIL."""
    interrupt = ctypes.c_bool(False)

    def work() -> Reply:
        pairs = [
            (name.encode(), _bytes_of(value))
            for name, values in fields.items()
            for value in (values if isinstance(values, list) else [values])
            if value is not None and value is not False
        ]
        request = (_Field * len(pairs))(
            *(
                _Field(name, ctypes.cast(ctypes.c_char_p(data), ctypes.c_void_p), len(data))
                for name, data in pairs
            )
        )
        address = library().qel_python_call(
            operation.encode(), request, len(pairs), ctypes.byref(interrupt)
        )
        if not address:
            raise MemoryError
        return Reply(address)

    reply = _interruptibly(work, lambda: setattr(interrupt, "value", True))
    for name, kind in (("formula_error", FormulaError), ("error", Error)):
        for message in reply.texts(name):
            raise kind(message.rstrip())
    for message in reply.texts("bug"):
        raise RuntimeError(f"a bug in qel: {message}")
    return reply
