# Type variables are spelled as Python 3.10 needs them.
# ruff: noqa: UP046, UP047, RUF100
"""The steps of the generated `_write` and `_read`, which handle ordinary values quickly.

On anything else they raise one of FAILURES, and writer.py or reader.py starts over. A step that
reads gives the value and the place after it. That place may be past the end of the bytes, which
the next step notices, or the check after the last.
"""

import re
import struct
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar
from uuid import UUID, SafeUUID

from .errors import Misfit, Unusual
from .logical import (
    EPOCH,
    EPOCH_DAY,
    EXACT,
    TICKS,
    UUID_TEXT,
    decimal_of,
    to_python,
    to_underlying,
    twos_complement,
    unscale,
)
from .schema import MEMBERS, Branch, Enum, Scalar
from .varint import put_number

E = TypeVar("E", bound=Enum)
T = TypeVar("T")

FAILURES = (
    ArithmeticError,
    AttributeError,
    LookupError,
    Misfit,
    RecursionError,
    TypeError,
    Unusual,
    ValueError,
    struct.error,
)

new = object.__new__

_pack_float, _unpack_float = struct.Struct("<f").pack, struct.Struct("<f").unpack_from
_pack_double, _unpack_double = struct.Struct("<d").pack, struct.Struct("<d").unpack_from
_encode, _from_bytes, _set = str.encode, int.from_bytes, object.__setattr__
_shift = EXACT.scaleb
_is_uuid = re.compile(b"\x48" + UUID_TEXT.pattern.encode()).match
_UNKNOWN = SafeUUID.unknown

_ONE_BYTE = tuple(byte >> 1 ^ -(byte & 1) for byte in range(128))
_WEIGHTS = tuple(1 << shift for shift in range(7, 64, 7))


def write_null(value: object) -> None:
    if value is not None:
        raise Unusual


def write_boolean(out: bytearray, value: object) -> None:
    if value is True:
        out.append(1)
    elif value is False:
        out.append(0)
    else:
        raise Unusual


def read_boolean(data: bytes, at: int) -> tuple[bool, int]:
    return (False, True)[data[at]], at + 1


def write_int(out: bytearray, value: object) -> None:
    if type(value) is not int:
        raise Unusual
    if 0 <= value < 64:
        out.append(value + value)
    elif -(2**31) <= value < 2**31:
        put_number(out, value)
    else:
        raise Unusual


def read_int(data: bytes, at: int) -> tuple[int, int]:
    byte = data[at]
    if byte < 128:
        return _ONE_BYTE[byte], at + 1
    number, end = read_long(data, at)
    if end - at > 4 and (end - at > 5 or data[at + 4] > 15):
        raise Unusual
    return number, end


def write_long(out: bytearray, value: object) -> None:
    if type(value) is not int or not -(2**63) <= value < 2**63:
        raise Unusual
    put_number(out, value)


def read_long(data: bytes, at: int) -> tuple[int, int]:
    number = data[at]
    if number < 128:
        return _ONE_BYTE[number], at + 1
    is_negative = number & 1
    number -= 128
    for weight in _WEIGHTS:
        at += 1
        byte = data[at]
        if byte < 128:
            number = (number + byte * weight) >> 1
            if number >= 2**63:
                break
            return ~number if is_negative else number, at + 1
        number += (byte - 128) * weight
    raise Unusual


def write_float(out: bytearray, value: object) -> None:
    if type(value) is not float:
        value = _exact_float(value)
    out += _pack_float(value)


def read_float(data: bytes, at: int) -> tuple[float, int]:
    return _unpack_float(data, at)[0], at + 4


def write_double(out: bytearray, value: object) -> None:
    if type(value) is not float:
        value = _exact_float(value)
    out += _pack_double(value)


def read_double(data: bytes, at: int) -> tuple[float, int]:
    return _unpack_double(data, at)[0], at + 8


def _exact_float(value: object) -> float:
    if isinstance(value, float) or (type(value) is int and float(value) == value):
        return float(value)
    raise Unusual


def write_bytes(out: bytearray, value: object) -> None:
    if type(value) is not bytes:
        raise Unusual
    put_number(out, len(value))
    out += value


def read_bytes(data: bytes, at: int) -> tuple[bytes, int]:
    size, at = read_count(data, at)
    return data[at : at + size], at + size


def write_fixed(out: bytearray, value: object, size: int) -> None:
    if type(value) is not bytes or len(value) != size:
        raise Unusual
    out += value


def read_fixed(data: bytes, at: int, size: int) -> tuple[bytes, int]:
    return data[at : at + size], at + size


def write_string(out: bytearray, value: Any) -> None:
    text = _encode(value)
    size = len(text)
    if size < 64:
        out.append(size + size)
    else:
        put_number(out, size)
    out += text


def read_string(data: bytes, at: int) -> tuple[str, int]:
    size = data[at]
    if size & 0x81:
        size, at = read_count(data, at)
        end = at + size
    else:
        at += 1
        end = at + (size >> 1)
    return data[at:end].decode(), end


def write_count(out: bytearray, count: int) -> None:
    """Writes the number of items of an array or a map, or the index of a branch."""
    if count < 64:
        out.append(count + count)
    else:
        put_number(out, count)


def read_count(data: bytes, at: int) -> tuple[int, int]:
    """Reads a number of bytes, or of items that take at least a byte each."""
    count = data[at]
    if not count & 0x81:
        return count >> 1, at + 1
    count, at = read_long(data, at)
    # Zero in several bytes would be taken for a block, and not for the end of the items.
    if not 0 < count <= len(data) - at:
        raise Unusual
    return count, at


def wrap(name: str, read: tuple[T, int]) -> tuple[Branch[T], int]:
    return Branch(name, read[0]), read[1]


def write_symbol(out: bytearray, value: Any, cls: type[Enum]) -> None:
    if type(value) is not cls:
        raise Unusual
    write_count(out, value._index)


def read_symbol(data: bytes, at: int, cls: type[E]) -> tuple[E, int]:
    index = data[at]
    if not index & 0x81:
        return MEMBERS[cls][index >> 1], at + 1
    index, at = read_int(data, at)
    if index < 0:
        raise Unusual
    return MEMBERS[cls][index], at


def write_decimal(out: bytearray, value: object, precision: int, scale: int) -> None:
    if type(value) is not Decimal:
        raise Unusual
    shifted = value.scaleb(scale, EXACT)
    digits = shifted.adjusted()
    # Most amounts are short, and have no more digits after the point than they may.
    if digits < precision and digits < 100 and shifted == (whole := int(shifted)):
        size = ((~whole if whole < 0 else whole).bit_length() >> 3) + 1
        out.append(size + size)
        out += whole.to_bytes(size, "big", signed=True)
    else:
        write_bytes(out, twos_complement(unscale(value, precision, scale)))


def read_decimal(data: bytes, at: int, scale: int) -> tuple[Decimal, int]:
    size = data[at]
    if size & 0x81:
        raw, at = read_bytes(data, at)
        return decimal_of(raw, scale), at
    end = at + 1 + (size >> 1)
    return _shift(_from_bytes(data[at + 1 : end], "big", signed=True), -scale), end


def write_uuid(out: bytearray, value: object) -> None:
    if type(value) is not UUID:
        raise Unusual
    text = b"%032x" % value.int
    # The first byte says that 36 follow.
    out += b"\x48%b-%b-%b-%b-%b" % (
        text[:8],
        text[8:12],
        text[12:16],
        text[16:20],
        text[20:],
    )


def read_uuid(data: bytes, at: int) -> tuple[UUID, int]:
    if not _is_uuid(data, at):
        raise Unusual
    # As unpickling does it, since the constructor takes three times as long.
    value = new(UUID)
    _set(value, "int", int(data[at + 1 : at + 37].replace(b"-", b""), 16))
    _set(value, "is_safe", _UNKNOWN)
    return value, at + 37


def write_date(out: bytearray, value: object) -> None:
    if type(value) is not date:
        raise Unusual
    put_number(out, value.toordinal() - EPOCH_DAY)


def read_date(data: bytes, at: int) -> tuple[date, int]:
    days, at = read_int(data, at)
    return date.fromordinal(EPOCH_DAY + days), at


def write_timestamp(out: bytearray, value: object, unit: str) -> None:
    if type(value) is not datetime:
        raise Unusual
    ticks, rest = divmod(value - EPOCH, TICKS[unit])
    if rest:
        raise Unusual
    put_number(out, ticks)


def read_timestamp(data: bytes, at: int, unit: str) -> tuple[datetime, int]:
    ticks, at = read_long(data, at)
    return EPOCH + TICKS[unit] * ticks, at


def write_logical(out: bytearray, value: object, schema: Scalar) -> None:
    """Writes one of the rarer logical types."""
    raw = to_underlying(schema, value)
    if schema.kind == "fixed":
        out += raw
    elif schema.kind == "bytes":
        write_bytes(out, raw)
    else:
        put_number(out, raw)


def read_logical(data: bytes, at: int, schema: Scalar) -> tuple[Any, int]:
    """Reads one of the rarer logical types."""
    raw: bytes | int
    if schema.kind == "fixed":
        raw, at = read_fixed(data, at, schema.size)
    elif schema.kind == "bytes":
        raw, at = read_bytes(data, at)
    else:
        raw, at = read_int(data, at) if schema.kind == "int" else read_long(data, at)
    return to_python(schema, raw), at
