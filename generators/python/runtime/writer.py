"""The careful way from a value to bytes. It checks everything, and knows where it is."""

import dataclasses
import difflib
import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .errors import Misfit, deeper, one_of, quote, refuse
from .logical import logical_class, plain_class, to_underlying
from .schema import (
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
    name_of,
    symbols_of,
)
from .varint import put_number, whole_number

ABSENT = object()


class Writer:
    """Writes instances of the generated classes. Subclasses write other forms of values."""

    def __init__(self) -> None:
        self.out = bytearray()

    def encode(self, schema: Type, value: object) -> bytes:
        self.write(schema, value, 0)
        return bytes(self.out)

    def write(self, schema: Type, value: Any, depth: int) -> None:
        if isinstance(schema, Scalar):
            self._scalar(schema, self.underlying(schema, value))
        elif isinstance(schema, Union):
            self.union(schema, value, depth)
        elif isinstance(schema, Array):
            self._array(schema, value, depth)
        elif isinstance(schema, Map):
            self._map(schema, self.entries(value), deeper(depth))
        elif issubclass(schema, Enum):
            put_number(self.out, self.symbol(schema, value))
        else:
            self._record(schema, self.fields(schema, value), deeper(depth))

    def underlying(self, schema: Scalar, value: Any) -> Any:
        return to_underlying(schema, value) if schema.converted else value

    def symbol(self, cls: type[Enum], value: Any) -> int:
        if not isinstance(value, cls):
            refuse(f"a member of {cls.__name__}", value)
        return value._index

    def entries(self, value: Any) -> Mapping[Any, Any]:
        if not isinstance(value, Mapping):
            refuse("a dict", value)
        return value

    def fields(self, cls: type[Fields], value: Any) -> Sequence[Any]:
        """The values of a record's fields, in order."""
        if not isinstance(value, cls):
            refuse(f"a record {name_of(cls)}", value)
        return [getattr(value, each.name, ABSENT) for each in attributes_of(cls)]

    def means_default(self, cls: type[Fields], name: str, value: object) -> bool:
        """Whether a value that does not fit its field stands for that field's default."""
        return False

    def union(self, schema: Union, value: Any, depth: int) -> None:
        index = schema.null
        if value is not None or index is None:
            index, value = self.branch(schema, value)
        put_number(self.out, index)
        self.write(schema.branches[index], value, depth)

    def branch(self, schema: Union, value: Any) -> tuple[int, Any]:
        """The branch of a value that is not null, and what that branch holds."""
        if len(schema.others) == 1:
            return schema.others[0], value
        if isinstance(value, Branch):
            return branch_named(schema, value.type), value.value
        classes: dict[type, int] = {
            _class_of(schema.branches[index]): index
            for index in schema.others
            if name_of(schema.branches[index]) not in schema.wrapped
        }
        # The nearest class wins, so a bool is no int and a datetime no date. An int is also a float.
        for cls in (*type(value).__mro__, *_STAND_INS.get(type(value), ())):
            if cls in classes:
                return classes[cls], value
        names = [cls.__name__ for cls in classes]
        names += [f"Branch({quote(name)}, ...)" for name in schema.wrapped]
        refuse(" or ".join(names) or "no value, as the union is empty", value)

    def _record(self, cls: type[Fields], values: Sequence[Any], depth: int) -> None:
        fields = definition_of(cls).fields.items()
        for (name, schema), attribute, value in zip(fields, attributes_of(cls), values):
            start = len(self.out)
            try:
                if value is ABSENT:
                    self._default(schema, attribute, depth)
                else:
                    self.write(schema, value, depth)
            except Misfit as misfit:
                if not self.means_default(cls, name, value):
                    misfit.in_field(name)
                    raise
                del self.out[start:]
                self._default(schema, attribute, depth)

    def _default(
        self, schema: Type, attribute: dataclasses.Field[Any], depth: int
    ) -> None:
        value = attribute.default
        if attribute.default_factory is not dataclasses.MISSING:
            value = attribute.default_factory()
        elif value is dataclasses.MISSING:
            raise Misfit("the field is missing, and has no default")
        writer = Writer()
        writer.write(schema, value, depth)
        self.out += writer.out

    def _array(self, schema: Array, items: Any, depth: int) -> None:
        if not isinstance(items, (list, tuple)):
            refuse("a list", items)
        depth = deeper(depth)
        if items:
            put_number(self.out, len(items))
        for index, item in enumerate(items):
            try:
                self.write(schema.items, item, depth)
            except Misfit as misfit:
                misfit.in_item(index)
                raise
        self.out.append(0)

    def _map(self, schema: Map, entries: Mapping[Any, Any], depth: int) -> None:
        if entries:
            put_number(self.out, len(entries))
        for key, item in entries.items():
            self._sized(_utf8(key) if isinstance(key, str) else None, _KEYS, key)
            try:
                self.write(schema.values, item, depth)
            except Misfit as misfit:
                misfit.in_item(key)
                raise
        self.out.append(0)

    def _scalar(self, schema: Scalar, value: Any) -> None:
        kind = schema.kind
        if kind == "string":
            if not isinstance(value, str):
                refuse("a string", value)
            self._sized(_utf8(value), "a string with no lone surrogate", value)
        elif kind in ("int", "long"):
            put_number(self.out, whole_number(value, 32 if kind == "int" else 64))
        elif kind in ("float", "double"):
            self.out += _floating(kind, value)
        elif kind == "boolean":
            if not isinstance(value, bool):
                refuse("a boolean", value)
            self.out.append(value)
        elif kind == "bytes":
            self._sized(
                value if isinstance(value, (bytes, bytearray)) else None, "bytes", value
            )
        elif kind == "fixed":
            if not isinstance(value, (bytes, bytearray)) or len(value) != schema.size:
                refuse(f"{schema.size} bytes", value)
            self.out += value
        elif value is not None:
            refuse("null", value)

    def _sized(
        self, data: bytes | bytearray | None, expected: str, value: object
    ) -> None:
        if data is None:
            refuse(expected, value)
        put_number(self.out, len(data))
        self.out += data


class PlainWriter(Writer):
    """Writes values in which a record is a dict by Avro's names, and a symbol is a string."""

    def symbol(self, cls: type[Enum], value: Any) -> int:
        symbols = symbols_of(cls)
        if not isinstance(value, str) or value not in symbols:
            refuse(one_of(list(symbols)), value)
        return symbols[value]

    def fields(self, cls: type[Fields], value: Any) -> Sequence[Any]:
        fields = definition_of(cls).fields
        if not isinstance(value, Mapping):
            refuse(f"the fields of {name_of(cls)}", value)
        for key in self.entries(value):
            if key not in fields:
                _unknown_field(cls, str(key))
        return [value.get(name, ABSENT) for name in fields]


_KEYS = "keys that are well-formed strings"
_STAND_INS: dict[type, tuple[type, ...]] = {
    int: (float,),
    bytearray: (bytes,),
    tuple: (list,),
}


def branch_named(schema: Union, name: object) -> int:
    names = [name_of(schema.branches[index]) for index in schema.others]
    if not isinstance(name, str) or name not in names:
        refuse(f"a type that is {one_of(names)}", name)
    return schema.others[names.index(name)]


def _class_of(schema: Type) -> type:
    if isinstance(schema, Scalar):
        return (logical_class(schema) if schema.converted else None) or plain_class(
            schema
        )
    if isinstance(schema, type):
        return schema
    return list if isinstance(schema, Array) else dict


def _utf8(text: str) -> bytes | None:
    try:
        return text.encode()
    except UnicodeEncodeError:
        return None


def _floating(kind: str, value: object) -> bytes:
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        refuse("a number", value)
    with suppress(OverflowError):
        if isinstance(value, float) or float(value) == value:
            return struct.pack("<f" if kind == "float" else "<d", float(value))
    refuse(f"a number that a {kind} can hold", value)


def _unknown_field(cls: type[Fields], name: str) -> NoReturn:
    near = difflib.get_close_matches(name[:100], definition_of(cls).fields, 1)
    hint = f". Did you mean {quote(near[0])}?" if near else ""
    shown = quote(name[:100])
    misfit = Misfit(f"{name_of(cls)} has no field {shown}{hint}")
    misfit.in_field(shown[1:-1])
    raise misfit
