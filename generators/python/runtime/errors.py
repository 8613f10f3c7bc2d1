# Type variables are spelled as Python 3.10 needs them.
# ruff: noqa: UP046, UP047, RUF100
"""Errors, and the limits that cause some of them."""

import json
import sys
import threading
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NoReturn, TypeVar

T = TypeVar("T")

MOST_LEVELS = 1000
TOO_DEEP = "the value is beyond the limit of 1,000 levels"


class AvroError(ValueError):
    """A value does not fit its schema, or the input holds no value of it."""

    path: str
    """Where in the value, such as "items[2].quantity". Empty for the value itself."""
    reason: str
    """What is wrong there."""

    def __init__(self, path: str, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason

    def __str__(self) -> str:
        path = self.path
        place = f"{path[:100]}...{path[-100:]}" if len(path) > 200 else path
        return f"{place}: {self.reason}" if place else self.reason


class Unusual(Exception):
    """The quick code gives up. The careful code then does the work, or says what is wrong."""


class Misfit(Exception):
    """An AvroError in the making. It collects its path while the calls unwind."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.steps: list[str] = []

    def in_field(self, name: str) -> None:
        self.steps.append(f".{name}")

    def in_item(self, index: int | str) -> None:
        self.steps.append(f"[{json.dumps(index, ensure_ascii=False)}]")


def refuse(expected: str, found: object, hint: str = "") -> NoReturn:
    message = f"expected {expected}, found {describe(found)}"
    raise Misfit(f"{message}. {hint}" if hint else message)


def describe(value: object) -> str:
    """A value in a few words."""
    if isinstance(value, (bytes, bytearray)):
        return f"{len(value)} bytes"
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an int of {value.bit_length()} bits"
    if isinstance(value, str):
        text = quote(value)
    elif value is None or isinstance(value, (int, float, Decimal)):
        text = str(value)
    elif type(value).__module__ in ("datetime", "uuid"):
        text = f"the {type(value).__name__} {value}"
    else:
        name = "dict" if isinstance(value, dict) else type(value).__name__
        text = f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}"
    return f"{text[:60]}..." if len(text) > 60 else text


def quote(text: str) -> str:
    """Text in quotes, which can be printed even if it has half a surrogate pair."""
    return (
        json.dumps(text, ensure_ascii=False).encode(errors="backslashreplace").decode()
    )


def one_of(names: Sequence[str]) -> str:
    shown = ", ".join(map(quote, names[:10]))
    return f"one of [{shown}{', ...' if len(names) > 10 else ''}]"


def deeper(depth: int) -> int:
    """The depth inside a record, an array or a map."""
    if depth >= MOST_LEVELS:
        raise Misfit(TOO_DEEP)
    return depth + 1


_RECURSION_LIMIT_LOCK = threading.RLock()


def carefully(task: Callable[[], T]) -> T:
    """Runs a walk over a value, with the stack that 1,000 levels need if Python's is too small."""
    try:
        try:
            return task()
        except RecursionError:
            pass
        with _RECURSION_LIMIT_LOCK:
            limit = sys.getrecursionlimit()
            sys.setrecursionlimit(limit + 8 * MOST_LEVELS)
            try:
                return task()
            finally:
                sys.setrecursionlimit(limit)
    except RecursionError:
        raise AvroError("", TOO_DEEP) from None
    except Misfit as misfit:
        path = "".join(reversed(misfit.steps)).removeprefix(".")
        raise AvroError(path, misfit.reason) from None
