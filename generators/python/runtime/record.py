# Type variables are spelled as Python 3.10 needs them.
# ruff: noqa: PYI019, UP046, UP047, RUF100
"""The public methods of every record."""

from sys import getrecursionlimit
from typing import Any, TypeVar

from .dicts import DictReader, DictWriter
from .errors import MOST_LEVELS, AvroError, carefully, describe
from .plain_json import JsonReader, JsonWriter, parse
from .quick import FAILURES
from .reader import Reader
from .schema import Fields, is_shallow, name_of
from .schema_text import fingerprint, schema_text
from .writer import Writer

F = TypeVar("F", bound=Fields)
R = TypeVar("R", bound="Record")

Buffer = bytes | bytearray | memoryview

_MARKER = b"\xc3\x01"
_HEADER_SIZE = 10


class Record(Fields):
    """A record of a schema. Each method raises an AvroError for what does not fit that schema."""

    __slots__ = ()

    def to_bytes(self) -> bytes:
        """The value in Avro's binary encoding, with no header."""
        return to_bytes(self)

    @classmethod
    def from_bytes(cls: type[R], data: Buffer) -> R:
        """The value that these bytes hold. They must hold no less and no more."""
        return from_bytes(cls, data)

    def to_message(self) -> bytes:
        """The value in Avro's single-object encoding, which names the schema's fingerprint."""
        return to_message(self)

    @classmethod
    def from_message(cls: type[R], data: Buffer) -> R:
        """The value of a message that was written with this version of the schema."""
        return from_message(cls, data)

    def to_dict(self, _context: object = None, /) -> dict[str, Any]:
        """The value as fastavro takes it. The context is what confluent-kafka passes."""
        return to_dict(self)

    @classmethod
    def from_dict(cls: type[R], data: object, _context: object = None, /) -> R:
        """The value of a dict as fastavro gives it. An absent field takes its default."""
        return from_dict(cls, data)

    def to_json(self) -> str:
        """The value as plain JSON text."""
        return to_json(self)

    @classmethod
    def from_json(cls: type[R], text: str | bytes) -> R:
        """The value of plain JSON text. An absent field takes its default."""
        return from_json(cls, text)

    @classmethod
    def avro_schema(cls) -> str:
        """The Avro schema, as JSON text that needs no other."""
        return avro_schema(cls)


# The quick code counts no levels. It makes a call for each, so Python's usual limit stops it in time.


def to_bytes(value: Fields) -> bytes:
    if getrecursionlimit() <= MOST_LEVELS or is_shallow(value.__class__):
        out = bytearray()
        try:
            value._write(out, value)
            return bytes(out)
        except FAILURES:
            pass
    return carefully(lambda: Writer().encode(type(value), value))


def from_bytes(cls: type[F], data: Buffer, at: int = 0) -> F:
    if type(data) is not bytes:
        data = _as_bytes(data)
    if getrecursionlimit() <= MOST_LEVELS or is_shallow(cls):
        try:
            value: F
            value, end = cls._read(data, at)  # type: ignore[assignment]
            if end == len(data):
                return value
        except FAILURES:
            pass
    return _read_carefully(cls, data, at)


def _read_carefully(cls: type[F], data: bytes, at: int) -> F:
    value: F = carefully(lambda: Reader(data, at).decode(cls))
    return value


def to_message(value: Fields) -> bytes:
    return _header_of(type(value)) + to_bytes(value)


def from_message(cls: type[F], data: Buffer) -> F:
    data = _as_bytes(data)
    if data.startswith(_header_of(cls)):
        return from_bytes(cls, data, _HEADER_SIZE)
    if len(data) < _HEADER_SIZE or not data.startswith(_MARKER):
        raise AvroError(
            "",
            "the bytes do not start as a single-object message does, with C3 01 and a fingerprint. "
            "Read a value with no header with from_bytes, and one in Confluent's format with "
            "confluent-kafka's AvroDeserializer and from_dict",
        )
    found = int.from_bytes(data[len(_MARKER) : _HEADER_SIZE], "little")
    raise AvroError(
        "",
        f"the message was written with the schema {found:016x}, but this version of {name_of(cls)} "
        f"has the fingerprint {fingerprint(cls):016x}. To read another version, give the bytes after "
        f"the first {_HEADER_SIZE} to fastavro.schemaless_reader with the writer's schema and "
        f"{cls.__name__}.avro_schema(), and its result to {cls.__name__}.from_dict",
    )


def to_dict(value: object) -> dict[str, Any]:
    # A serializer calls Order.to_dict with whatever it was given.
    if not isinstance(value, Fields):
        raise AvroError("", f"expected a record, found {describe(value)}")
    data = to_bytes(value)
    fields: dict[str, Any] = carefully(lambda: DictReader(data).decode(type(value)))
    return fields


def from_dict(cls: type[F], data: object) -> F:
    return from_bytes(cls, carefully(lambda: DictWriter().encode(cls, data)))


def to_json(value: Fields) -> str:
    data = to_bytes(value)
    text: str = carefully(lambda: JsonReader(data).decode(type(value)))
    return text


def from_json(cls: type[F], text: str | bytes) -> F:
    return from_bytes(cls, carefully(lambda: JsonWriter().encode(cls, parse(text))))


def avro_schema(cls: type[Fields]) -> str:
    return schema_text(cls)


def _header_of(cls: Any) -> bytes:
    return _MARKER + fingerprint(cls).to_bytes(8, "little")


def _as_bytes(data: object) -> bytes:
    if not isinstance(data, (bytes, bytearray, memoryview)):
        raise AvroError("", f"expected bytes, found {describe(data)}")
    return bytes(data)
