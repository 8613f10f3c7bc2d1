"""Between the Python values of logical types and the underlying ones. Nothing is rounded."""

import decimal
import re
import struct
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import Any
from uuid import UUID

from .errors import Misfit, describe, refuse
from .schema import Scalar
from .varint import put_number, take_number

UTC = timezone(timedelta(0))
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
EPOCH_DAY = EPOCH.toordinal()
LOCAL_EPOCH = EPOCH.replace(tzinfo=None)
TICKS = {"millis": timedelta(milliseconds=1), "micros": timedelta(microseconds=1)}

MOST_DIGITS = 100_000
EXACT = decimal.Context(
    prec=decimal.MAX_PREC,
    Emax=decimal.MAX_EMAX,
    Emin=decimal.MIN_EMIN,
    traps=[decimal.Inexact, decimal.InvalidOperation],
)
"""Unlike the thread's own context, it never rounds."""

UUID_TEXT = re.compile(r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")

_KEEP_UNDERLYING = (
    'To keep such values as they are, generate with "logicalTypes: false".'
)
_DURATION = struct.Struct("<3I")


@dataclass(frozen=True, kw_only=True, slots=True)
class Duration:
    """Avro's duration. Unlike a timedelta's, its parts cannot be turned into each other."""

    months: int = 0
    days: int = 0
    milliseconds: int = 0


_LOGICAL_CLASSES: dict[str, type] = {
    "decimal": Decimal,
    "big-decimal": Decimal,
    "uuid": UUID,
    "date": date,
    "time-millis": time,
    "time-micros": time,
    "timestamp-millis": datetime,
    "timestamp-micros": datetime,
    "local-timestamp-millis": datetime,
    "local-timestamp-micros": datetime,
    "duration": Duration,
}

_PLAIN_CLASSES: dict[str, type] = {
    "null": type(None),
    "boolean": bool,
    "int": int,
    "long": int,
    "float": float,
    "double": float,
    "bytes": bytes,
    "fixed": bytes,
    "string": str,
}


def logical_class(schema: Scalar) -> type | None:
    """The class that a logical type has when it is converted, if it has one."""
    return _LOGICAL_CLASSES.get(schema.logical)


def plain_class(schema: Scalar) -> type:
    return _PLAIN_CLASSES[schema.kind]


def to_python(schema: Scalar, raw: Any) -> Any:
    """The Python value of an underlying one."""
    cls = logical_class(schema)
    if cls is Decimal:
        return (
            decimal_of(raw, schema.scale) if schema.precision else _big_decimal_of(raw)
        )
    if cls is UUID:
        if schema.kind == "string" and not UUID_TEXT.fullmatch(raw):
            refuse("a UUID", raw, _KEEP_UNDERLYING)
        return UUID(raw) if schema.kind == "string" else UUID(bytes=raw)
    if cls is Duration:
        months, days, milliseconds = _DURATION.unpack(raw)
        return Duration(months=months, days=days, milliseconds=milliseconds)
    if cls is None:
        return raw
    try:
        if cls is date:
            return date.fromordinal(EPOCH_DAY + raw)
        span = TICKS[schema.logical[-6:]] * raw
        if cls is datetime:
            return _epoch_of(schema) + span
        if span.days == 0:
            return (LOCAL_EPOCH + span).time()
    except (OverflowError, ValueError):
        pass
    refuse(
        f"a {schema.logical} that Python's {cls.__name__} can hold",
        raw,
        _KEEP_UNDERLYING,
    )


def to_underlying(schema: Scalar, value: Any) -> Any:
    """The underlying value of a Python one, which is checked."""
    cls = logical_class(schema)
    if cls is None:
        return value
    if not isinstance(value, cls) or (cls is date and isinstance(value, datetime)):
        refuse(f"a {cls.__name__}", value)
    if isinstance(value, Decimal):
        if not schema.precision:
            return _big_decimal_bytes(value)
        return twos_complement(
            unscale(value, schema.precision, schema.scale), schema.size
        )
    if isinstance(value, UUID):
        return str(value) if schema.kind == "string" else value.bytes
    if isinstance(value, Duration):
        parts = (value.months, value.days, value.milliseconds)
        if not all(type(part) is int and 0 <= part < 2**32 for part in parts):
            raise Misfit(
                "expected months, days and milliseconds, each from 0 to 2^32 - 1"
            )
        return _DURATION.pack(*parts)
    if isinstance(value, (datetime, time)):
        return _ticks_of(schema, value)
    assert isinstance(value, date)
    return value.toordinal() - EPOCH_DAY


def _epoch_of(schema: Scalar) -> datetime:
    return EPOCH if schema.logical.startswith("timestamp") else LOCAL_EPOCH


def _ticks_of(schema: Scalar, value: datetime | time) -> int:
    epoch = _epoch_of(schema)
    if epoch is EPOCH and value.utcoffset() is None:
        refuse(
            "a datetime with a time zone",
            value,
            "Give it a tzinfo, such as timezone.utc.",
        )
    if epoch is LOCAL_EPOCH and value.tzinfo is not None:
        refuse(f"a {type(value).__name__} with no time zone", value)
    span = (
        datetime.combine(epoch, value) if isinstance(value, time) else value
    ) - epoch
    tick = TICKS[schema.logical[-6:]]
    ticks = span // tick
    # Compared, since a subclass such as that of pandas may be finer than a microsecond.
    if tick * ticks != span:
        hint = "Cut it first: t.replace(microsecond=t.microsecond // 1000 * 1000)."
        unit = schema.logical[-6:]
        refuse(f"whole {unit}econds", value, hint if unit == "millis" else "")
    return ticks


def decimal_of(raw: bytes, scale: int) -> Decimal:
    if len(raw) > MOST_DIGITS // 2:
        raise Misfit("a decimal is beyond the limit of 100,000 digits")
    return Decimal(int.from_bytes(raw, "big", signed=True)).scaleb(-scale, EXACT)


def unscale(value: Decimal, precision: int, scale: int) -> int:
    """A decimal as a whole number at the given scale."""
    cause = ""
    if value.is_finite():
        if not value:
            return 0
        digits = value.adjusted() + scale
        if digits < precision and digits < MOST_DIGITS:
            shifted = value.scaleb(scale, EXACT)
            whole = int(shifted)
            if shifted == whole:
                return whole
            cause = f", which has over {scale} digits there"
    shape = f"{precision} digits, {scale} of them after the point"
    raise Misfit(
        f"expected a decimal of at most {shape}, found {describe(value)}{cause}"
    )


def twos_complement(number: int, size: int = 0) -> bytes:
    """An integer as big-endian bytes; by default as few as hold it."""
    size = size or ((~number if number < 0 else number).bit_length() >> 3) + 1
    return number.to_bytes(size, "big", signed=True)


def scale_of(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)


def _big_decimal_of(raw: bytes) -> Decimal:
    """A big-decimal holds Avro `bytes`, and then its scale as an Avro `int`."""
    try:
        size, start = take_number(raw, 0, 32)
        scale, end = take_number(raw, start + max(size, 0), 32)
    except Misfit:
        size = start = scale = end = -1
    if size < 0 or end != len(raw):
        refuse("the digits and the scale of a big-decimal", raw)
    return decimal_of(raw[start : start + size], scale)


def _big_decimal_bytes(value: Decimal) -> bytes:
    if not value.is_finite() or not -(2**31) <= scale_of(value) < 2**31:
        refuse("a finite decimal, with a scale of 32 bits", value)
    digits = twos_complement(unscale(value, MOST_DIGITS, scale_of(value)))
    out = bytearray()
    put_number(out, len(digits))
    out += digits
    put_number(out, scale_of(value))
    return bytes(out)
