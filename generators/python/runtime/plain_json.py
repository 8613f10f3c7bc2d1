"""SOFA's plain JSON: the JSON that people write, in which nothing is lost."""

import base64
import decimal
import json
import math
import re
import struct
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NoReturn

from . import iso
from .errors import Misfit, one_of, quote, refuse
from .logical import EXACT, MOST_DIGITS, UUID_TEXT, scale_of, to_python, to_underlying
from .reader import Reader
from .schema import Enum, Fields, Scalar, Union, name_of
from .writer import PlainWriter, branch_named

_DECIMAL_TEXT = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d{1,10})?", re.ASCII)
_LONG_TEXT = re.compile(r"-?\d{1,19}", re.ASCII)
_BASE64 = re.compile(r"[\w+/-]*={0,2}", re.ASCII)

_string = json.JSONEncoder(ensure_ascii=False).encode


class JsonReader(Reader):
    """Makes JSON text."""

    def null(self) -> str:
        return "null"

    def scalar(self, schema: Scalar, raw: Any) -> str:
        if schema.logical and (text := _logical_text(schema, raw)) is not None:
            return f'"{text}"'
        if isinstance(raw, str):
            return _string(raw)
        if isinstance(raw, bytes):
            return f'"{base64.b64encode(raw).decode()}"'
        if isinstance(raw, float):
            return _number_text(_shortest_float(raw) if schema.kind == "float" else raw)
        if type(raw) is int:
            return str(raw) if abs(raw) < 2**53 else f'"{raw}"'
        return json.dumps(raw)

    def symbol(self, member: Enum) -> str:
        return _string(member.value)

    def array(self, items: list[str]) -> str:
        return f"[{','.join(items)}]"

    def map(self, entries: dict[str, str]) -> str:
        return (
            "{"
            + ",".join([f"{_string(key)}:{text}" for key, text in entries.items()])
            + "}"
        )

    def record(self, cls: type[Fields], fields: dict[str, str]) -> str:
        return self.map(fields)

    def branch(self, schema: Union, index: int, depth: int) -> str:
        text: str = self.read(schema.branches[index], depth)
        if len(schema.others) == 1:
            return text
        return self.map(
            {"type": _string(name_of(schema.branches[index])), "value": text}
        )


def _precision_of(schema: Scalar) -> tuple[int, str]:
    """The digits after the seconds, and the zone."""
    digits = 3 if "millis" in schema.logical else 6 if "micros" in schema.logical else 9
    return digits, "Z" if schema.logical.startswith("timestamp") else ""


def _logical_text(schema: Scalar, raw: Any) -> str | None:
    """The string for a logical type's value; None if it is spelled as the underlying one."""
    logical = schema.logical
    if logical.endswith("decimal"):
        value = to_python(schema, raw)
        scale = scale_of(value)
        # With an exponent, a few bytes never become a huge string.
        return (
            f"{value:f}"
            if 0 <= scale <= 1000
            else f"{value.scaleb(scale, EXACT):f}E{-scale:+}"
        )
    if logical == "uuid":
        return str(to_python(schema, raw)) if schema.kind == "fixed" else None
    if logical == "date":
        return iso.date_text(raw)
    if logical == "duration":
        return iso.duration_text(to_python(schema, raw))
    digits, zone = _precision_of(schema)
    if "timestamp" in logical:
        return iso.timestamp_text(raw, digits, zone)
    return iso.time_text(raw, digits) if iso.is_time_of_day(raw, digits) else None


def _number_text(number: float) -> str:
    """A number as JavaScript spells it, so that both languages give the same text."""
    if not math.isfinite(number):
        return f'"{json.dumps(number)}"'
    if number == 0:
        return '"-0"' if math.copysign(1, number) < 0 else "0"
    text = repr(number)
    digits, _, exponent = text.partition("e")
    if not exponent:
        return text.removesuffix(".0")
    return (
        f"{Decimal(text):f}"
        if -7 < int(exponent) < 21
        else f"{digits}e{int(exponent):+}"
    )


_ROUNDINGS = [
    decimal.Context(digits, decimal.ROUND_HALF_UP, traps=[]) for digits in range(1, 10)
]


def _shortest_float(number: float) -> float:
    """The number with the fewest digits that is still this float: 0.1, not 0.10000000149011612."""
    # Every number of six digits has a float of its own, except among the very smallest.
    for rounding in _ROUNDINGS[0 if abs(number) < 1.2e-38 else 5 :]:
        short = float(rounding.create_decimal_from_float(number))
        if _nearest_float(short) == number:
            return short
    return number


def _nearest_float(number: float) -> float:
    try:
        return float(struct.unpack("<f", struct.pack("<f", number))[0])
    except OverflowError:
        return math.inf


class _Object(dict[str, Any]):
    """A JSON object in which a key occurs twice. It is refused where its path is known."""

    repeated = ""


def _object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    faulty = _Object(members)
    faulty.repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return faulty


def _no_constant(word: str) -> NoReturn:
    raise Misfit(f'this is no JSON: write {word} in quotes, as "{word}"')


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object_of,
    parse_constant=_no_constant,
    parse_float=EXACT.create_decimal,
    parse_int=EXACT.create_decimal,
)


def parse(text: object) -> Any:
    """JSON, with every number as an exact Decimal."""
    if not isinstance(text, (str, bytes, bytearray)):
        refuse("JSON as a str or as bytes", text)
    try:
        source = text if isinstance(text, str) else text.decode()
        return _DECODER.decode(source.removeprefix("\ufeff"))
    except ValueError as error:
        raise Misfit(f"this is no JSON: {error}") from None
    except ArithmeticError:
        raise Misfit("a number has an exponent that is too large") from None


class JsonWriter(PlainWriter):
    """Writes what `parse` gave."""

    def underlying(self, schema: Scalar, value: Any) -> Any:
        kind = schema.kind
        if schema.logical and kind != "string":
            return _parse_logical(schema, value)
        if kind in ("int", "long"):
            return _parse_whole(value, kind)
        if kind in ("float", "double"):
            return _parse_floating(value, kind)
        if kind in ("bytes", "fixed"):
            return _parse_base64(value)
        return value

    def entries(self, value: Any) -> Mapping[Any, Any]:
        if isinstance(value, _Object):
            raise Misfit(f"the key {quote(value.repeated)} occurs twice")
        if not isinstance(value, dict):
            refuse("an object", value)
        return value

    def branch(self, schema: Union, value: Any) -> tuple[int, Any]:
        if len(schema.others) == 1:
            return schema.others[0], value
        if not isinstance(value, dict) or self.entries(value).keys() != {
            "type",
            "value",
        }:
            names = [name_of(schema.branches[index]) for index in schema.others]
            refuse(
                f'{{"type": ..., "value": ...}} with a type that is {one_of(names)}',
                value,
            )
        return branch_named(schema, value["type"]), value["value"]


def _parse_logical(schema: Scalar, value: Any) -> Any:
    logical = schema.logical
    if logical.endswith("decimal"):
        if (
            isinstance(value, str)
            and len(value) <= MOST_DIGITS
            and _DECIMAL_TEXT.fullmatch(value)
        ):
            value = Decimal(value)
        if not isinstance(value, Decimal):
            refuse('a decimal as a string, such as "12.50"', value)
        return to_underlying(schema, value)
    if logical == "uuid":
        if not isinstance(value, str) or not UUID_TEXT.fullmatch(value):
            refuse("a UUID as a string", value)
        return bytes.fromhex(value.replace("-", ""))
    if logical == "date":
        return iso.parse_date(value)
    if logical == "duration":
        return to_underlying(schema, iso.parse_duration(value))
    digits, zone = _precision_of(schema)
    if "timestamp" in logical:
        return iso.parse_timestamp(value, digits, zone)
    # Only a time outside the day may be a number.
    ticks = _parse_whole(value, "long")
    if type(ticks) is int and not iso.is_time_of_day(ticks, digits):
        return ticks
    return iso.parse_time(value, digits)


def _parse_whole(value: Any, kind: str) -> Any:
    """A whole number as an int. Anything else is left for the writer to refuse."""
    if isinstance(value, Decimal) and (
        not value or (value.adjusted() < 19 and int(value) == value)
    ):
        return int(value)
    if kind == "long" and isinstance(value, str) and _LONG_TEXT.fullmatch(value):
        return int(value)
    return value


def _parse_floating(value: Any, kind: str) -> float:
    if isinstance(value, str) and value in ("NaN", "Infinity", "-Infinity", "-0"):
        return float(value)
    if not isinstance(value, Decimal):
        refuse('a number, or "NaN", "Infinity", "-Infinity" or "-0"', value)
    number = _nearest_float(float(value)) if kind == "float" else float(value)
    if math.isinf(number) or (value and not number):
        refuse(f"a number that a {kind} can hold", value)
    return number


def _parse_base64(value: Any) -> bytes:
    """Either alphabet, with or without padding."""
    if isinstance(value, str) and _BASE64.fullmatch(value):
        text = value.replace("-", "+").replace("_", "/")
        padded = text if text.endswith("=") else text + "=" * (-len(text) % 4)
        if len(padded) % 4 == 0 and not padded.endswith("==="):
            raw = base64.b64decode(padded)
            # Bits that are left over would be dropped. They mostly mean that this is ordinary text.
            if base64.b64encode(raw).decode() == padded:
                return raw
    refuse("bytes as a string in base64", value)
