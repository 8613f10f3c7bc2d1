# Type variables are spelled as Python 3.10 needs them.
# ruff: noqa: UP046, UP047, RUF100
"""How generated classes describe their Avro types."""

from __future__ import annotations

import dataclasses
import enum
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from .errors import Unusual

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Branch(Generic[T_co]):
    """A value of a union, where another branch has the same Python type: `Branch("long", 7)`."""

    type: str
    """The full name of a fixed type, or else Avro's word for the type."""
    value: T_co


class Fields:
    """What every record's class has, apart from its public methods."""

    __slots__ = ()

    @staticmethod
    def _definition() -> Definition:
        raise NotImplementedError

    @staticmethod
    def _write(out: bytearray, value: object) -> None:
        raise Unusual

    @classmethod
    def _read(cls, data: bytes, at: int) -> tuple[Fields, int]:
        raise Unusual


MEMBERS: dict[type, list[Any]] = {}
"""The members of each enum, in order. Asking an enum's class for them is slow."""


class Enum(enum.Enum):
    """An enum of a schema. The value of a member is its symbol."""

    def __init__(self, _symbol: str) -> None:
        members = MEMBERS.setdefault(type(self), [])
        self._index = len(members)
        members.append(self)

    @staticmethod
    def _definition() -> Definition:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Scalar:
    """A primitive or a fixed type."""

    kind: str
    logical: str = ""
    precision: int = 0
    scale: int = 0
    size: int = 0
    name: str = ""
    converted: bool = True
    """Whether a logical type has a Python type of its own, and not the underlying one."""


@dataclass(frozen=True, eq=False)
class Array:
    items: Type


@dataclass(frozen=True, eq=False)
class Map:
    values: Type


class Union:
    """A union. A value of one of the `wrapped` branches is a Branch."""

    def __init__(self, branches: Sequence[Type | None], wrapped: Sequence[str]) -> None:
        self.branches = [Scalar("null") if each is None else each for each in branches]
        self.null = branches.index(None) if None in branches else None
        self.others = [index for index in range(len(branches)) if index != self.null]
        self.wrapped = wrapped


Type = Scalar | Array | Map | Union | type[Fields] | type[Enum]

# Generated code calls these, since pyright takes twice as long for each nested constructor.


def array_of(items: Type) -> Type:
    return Array(items)


def map_of(values: Type) -> Type:
    return Map(values)


def union_of(*branches: Type | None, wrapped: tuple[str, ...] = ()) -> Type:
    return Union(branches, wrapped)


@dataclass(frozen=True, eq=False)
class Definition:
    """A named type."""

    name: str
    schema: list[str | type[Fields | Enum] | Definition]
    """Its own JSON text, and between the pieces the named types that it refers to."""
    fields: dict[str, Type] = dataclasses.field(default_factory=dict)
    empty: bool = False
    """Whether its values take no bytes."""


def per_class(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """Remembers a function's result for each class."""
    return cache(function)


@per_class
def definition_of(cls: type[Fields | Enum]) -> Definition:
    return cls._definition()


@per_class
def attributes_of(cls: Any) -> tuple[dataclasses.Field[Any], ...]:
    """The attributes that hold a record's fields, in their order."""
    return dataclasses.fields(cls)


@per_class
def symbols_of(cls: Any) -> dict[str, int]:
    """The index of each symbol of an enum."""
    return {member.value: index for index, member in enumerate(cls)}


def name_of(schema: Type) -> str:
    """What a union calls this branch."""
    if isinstance(schema, Scalar):
        return schema.name or schema.kind
    if isinstance(schema, type):
        return definition_of(schema).name
    return "array" if isinstance(schema, Array) else "map"


def is_empty(schema: Type) -> bool:
    """Whether its values take no bytes."""
    if isinstance(schema, Scalar):
        return schema.kind == "null" or (schema.kind == "fixed" and schema.size == 0)
    return isinstance(schema, type) and definition_of(schema).empty


@per_class
def is_shallow(cls: Any) -> bool:
    """Whether every value of a record is far from the limit of levels."""
    level: set[Type] = {cls}
    for _ in range(100):
        level = {part for schema in level for part in _parts_of(schema)}
    return not level


def _parts_of(schema: Type) -> Iterator[Type]:
    if isinstance(schema, Array):
        yield schema.items
    elif isinstance(schema, Map):
        yield schema.values
    elif isinstance(schema, Union):
        yield from schema.branches
    elif isinstance(schema, type):
        yield from definition_of(schema).fields.values()
