"""Avro's whole numbers: a sign in the lowest bit, and seven bits to a byte."""

import operator
from typing import Any

from .errors import Misfit, refuse

ENDED = "the bytes end too early"


def whole_number(value: Any, bits: int) -> int:
    """Checks an int or a long. Numbers of other libraries, such as NumPy's, are taken too."""
    if hasattr(value, "__index__") and not isinstance(value, bool):
        number = operator.index(value)
        if -(1 << bits - 1) <= number < 1 << bits - 1:
            return number
    refuse(
        "an int, a whole number of 32 bits"
        if bits == 32
        else "a long, which has 64 bits",
        value,
    )


def put_number(out: bytearray, number: int) -> None:
    number = number + number if number >= 0 else -1 - number - number
    while number > 127:
        out.append(number & 127 | 128)
        number >>= 7
    out.append(number)


def take_number(data: bytes, at: int, bits: int) -> tuple[int, int]:
    """A number, and the place after it."""
    number = 0
    for shift in range(0, bits, 7):
        if at >= len(data):
            raise Misfit(ENDED)
        byte = data[at]
        at += 1
        number |= (byte & 127) << shift
        if byte < 128 and not number >> bits:
            return number >> 1 ^ -(number & 1), at
    raise Misfit(
        "an int has more than 32 bits" if bits == 32 else "a long has more than 64 bits"
    )
