"""The careful way from bytes to a value. It checks everything, and knows where it is."""

import struct
from collections.abc import Iterator
from typing import Any, NoReturn

from .errors import Misfit, deeper, refuse
from .logical import to_python
from .schema import (
    MEMBERS,
    Array,
    Branch,
    Enum,
    Fields,
    Map,
    Scalar,
    Type,
    Union,
    attributes_of,
    definition_of,
    is_empty,
    name_of,
)
from .varint import ENDED, take_number

_TOO_MANY_EMPTY = (
    "over a million items or fields take no bytes: "
    "the limit is 1,000,000 items, and 16 more for each byte of the value"
)


class Reader:
    """Makes instances of the generated classes. Subclasses make other forms of values."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self._data = data
        self._at = at
        # With no limit, four bytes could hold billions of nulls.
        self._empty_left = 1_000_000 + 16 * self._left()

    def decode(self, schema: Type) -> Any:
        """The value, which must take all the bytes."""
        value = self.read(schema, 0)
        if left := self._left():
            raise Misfit(
                f"the value is followed by {left} {'bytes' if left > 1 else 'byte'}"
            )
        return value

    def read(self, schema: Type, depth: int) -> Any:
        if isinstance(schema, Scalar):
            return self.scalar(schema, self._scalar(schema))
        if isinstance(schema, Union):
            index = self._index(len(schema.branches), "branches")
            return (
                self.null()
                if index == schema.null
                else self.branch(schema, index, depth)
            )
        if isinstance(schema, Array):
            return self.array(self._items(schema, deeper(depth)))
        if isinstance(schema, Map):
            return self.map(self._entries(schema, deeper(depth)))
        if issubclass(schema, Enum):
            members = MEMBERS.get(schema, [])
            return self.symbol(members[self._index(len(members), "symbols")])
        return self.record(schema, self._fields(schema, deeper(depth)))

    def null(self) -> Any:
        return None

    def scalar(self, schema: Scalar, raw: Any) -> Any:
        return to_python(schema, raw) if schema.logical and schema.converted else raw

    def symbol(self, member: Enum) -> Any:
        return member

    def array(self, items: list[Any]) -> Any:
        return items

    def map(self, entries: dict[str, Any]) -> Any:
        return entries

    def record(self, cls: type[Fields], fields: dict[str, Any]) -> Any:
        record = object.__new__(cls)
        for attribute, value in zip(attributes_of(cls), fields.values()):
            setattr(record, attribute.name, value)
        return record

    def branch(self, schema: Union, index: int, depth: int) -> Any:
        """Reads a branch that is not null."""
        value = self.read(schema.branches[index], depth)
        name = name_of(schema.branches[index])
        return Branch(name, value) if name in schema.wrapped else value

    def _fields(self, cls: type[Fields], depth: int) -> dict[str, Any]:
        definition = definition_of(cls)
        if definition.empty:
            self._count_empty()
        fields = {}
        for name, schema in definition.fields.items():
            try:
                fields[name] = self.read(schema, depth)
            except Misfit as misfit:
                misfit.in_field(name)
                raise
        return fields

    def _items(self, schema: Array, depth: int) -> list[Any]:
        items: list[Any] = []
        for _ in self._blocks(is_empty(schema.items)):
            try:
                items.append(self.read(schema.items, depth))
            except Misfit as misfit:
                misfit.in_item(len(items))
                raise
        return items

    def _entries(self, schema: Map, depth: int) -> dict[str, Any]:
        entries = {}
        for _ in self._blocks(False):
            key = self._string()
            try:
                entries[key] = self.read(schema.values, depth)
            except Misfit as misfit:
                misfit.in_item(key)
                raise
        return entries

    def _blocks(self, are_empty: bool) -> Iterator[int]:
        """Yields once for each item of an array or a map."""
        while count := self._number(64):
            if count < 0:
                # The block's size follows, for readers that skip it.
                count = -count
                self._length()
            if are_empty and count > self._empty_left:
                raise Misfit(_TOO_MANY_EMPTY)
            if not are_empty and count > self._left():
                self._too_long(f"{count} items cannot be in")
            yield from range(count)

    def _scalar(self, schema: Scalar) -> Any:
        kind = schema.kind
        if kind == "string":
            return self._string()
        if kind in ("int", "long"):
            return self._number(32 if kind == "int" else 64)
        if kind == "double":
            return struct.unpack("<d", self._take(8))[0]
        if kind == "float":
            return struct.unpack("<f", self._take(4))[0]
        if kind == "bytes":
            return self._take(self._length())
        if kind == "boolean":
            (byte,) = self._take(1)
            if byte > 1:
                raise Misfit(f"the byte {byte} is no boolean, which is 0 or 1")
            return byte == 1
        if is_empty(schema):
            self._count_empty()
        return self._take(schema.size) if kind == "fixed" else None

    def _string(self) -> str:
        try:
            return self._take(self._length()).decode()
        except UnicodeDecodeError:
            raise Misfit("a string is not valid UTF-8") from None

    def _index(self, count: int, what: str) -> int:
        index = self._number(32)
        if not 0 <= index < count:
            refuse(f"the index of one of {count} {what}", index)
        return index

    def _length(self) -> int:
        length = self._number(64)
        if length < 0:
            raise Misfit(f"a length of {length} is negative")
        if length > self._left():
            self._too_long(f"a length of {length} does not fit")
        return length

    def _number(self, bits: int) -> int:
        number, self._at = take_number(self._data, self._at, bits)
        return number

    def _take(self, size: int) -> bytes:
        start = self._at
        self._at += size
        if self._at > len(self._data):
            raise Misfit(ENDED)
        return self._data[start : self._at]

    def _left(self) -> int:
        return len(self._data) - self._at

    def _count_empty(self) -> None:
        self._empty_left -= 1
        if self._empty_left < 0:
            raise Misfit(_TOO_MANY_EMPTY)

    def _too_long(self, problem: str) -> NoReturn:
        raise Misfit(f"{ENDED}: {problem} the remaining {self._left()} bytes")
