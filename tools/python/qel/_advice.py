"""Adds to the library's errors what only Python knows of their cause."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import cast

from qel._errors import Error
from qel._native import Fields

_SETTINGS = ("threads", "timeout", "work_limit", "max_witnesses", "plan")
_NANOSECONDS = 10**9


@contextmanager
def advising(fields: Fields) -> Iterator[None]:
    try:
        yield
    except Error as error:
        if advice := _advice(str(error), fields):
            raise type(error)(f"{error}. {advice}") from None
        raise


def _advice(message: str, fields: Fields) -> str | None:
    def listed(name: str) -> list[str]:
        return cast(list[str], fields.get(name, []))

    for name in _SETTINGS:
        if name in listed("parameter") and re.search(f"no parameter '{name}'|^{name}: ", message):
            return f"For the setting, call using({name}=...) first"
    if "too finely divided" not in message:
        return None
    times = [
        *zip(listed("parameter"), listed("value"), strict=True),
        ("at", str(fields.get("at"))),
    ]
    fine = [f"{name}={float(Fraction(text))!r}" for name, text in times if _is_fine(text)]
    if not fine:
        return None
    return (
        f"A float counts to its last digit: for {' and '.join(fine)}, use round(x, 6) or a Fraction"
    )


def _is_fine(text: str) -> bool:
    fraction = re.fullmatch(r"\d+/(\d+)", text)
    return fraction is not None and int(fraction[1]) > _NANOSECONDS
