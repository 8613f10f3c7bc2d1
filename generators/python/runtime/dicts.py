"""Values in the shapes of fastavro, which confluent-kafka uses too."""

import json
from collections.abc import Mapping
from dataclasses import MISSING
from datetime import datetime, timedelta
from functools import cache
from typing import Any
from uuid import UUID

from .errors import TOO_DEEP, Misfit, one_of, refuse
from .logical import Duration, logical_class, plain_class, to_python, to_underlying
from .reader import Reader
from .schema import (
    Array,
    Enum,
    Fields,
    Scalar,
    Type,
    Union,
    attributes_of,
    definition_of,
    name_of,
    per_class,
)
from .varint import put_number
from .writer import PlainWriter, branch_named


class DictReader(Reader):
    """Makes what fastavro writes as the same bytes."""

    _tuples = 0

    def scalar(self, schema: Scalar, raw: Any) -> Any:
        return (
            to_python(schema, raw)
            if schema.converted and _is_converted(schema)
            else raw
        )

    def symbol(self, member: Enum) -> Any:
        return member.value

    def record(self, cls: type[Fields], fields: dict[str, Any]) -> Any:
        return fields

    def branch(self, schema: Union, index: int, depth: int) -> Any:
        before = self._tuples
        value = self.read(schema.branches[index], depth)
        # When fastavro looks for a branch, it does not understand every tuple inside the value.
        if self._tuples == before and not _needs_name(schema, index):
            return value
        self._tuples += 1
        return name_of(schema.branches[index]), value


class _Ambiguous(Misfit):
    """A value fits several branches. No other branch of an outer union is tried."""


class DictWriter(PlainWriter):
    """Writes what fastavro has read."""

    def __init__(self) -> None:
        super().__init__()
        # Without it, records that are alike would be tried exponentially often.
        self._tried: dict[tuple[int, Type, int], tuple[object, bytearray | Misfit]] = {}

    def underlying(self, schema: Scalar, value: Any) -> Any:
        if not schema.logical or isinstance(value, plain_class(schema)):
            return value
        if schema.logical == "duration" and isinstance(value, timedelta):
            value = _duration_of(value)
        return to_underlying(schema, value)

    def means_default(self, cls: type[Fields], name: str, value: object) -> bool:
        # fastavro 1.12 fills in a default as the schema spells it, so bytes come as a string.
        spelled = _spelled_defaults(cls).get(name)
        return isinstance(value, (str, list, dict)) and value == spelled

    def union(self, schema: Union, value: Any, depth: int) -> None:
        if value is None or _is_named(value) or len(schema.others) == 1:
            super().union(schema, value, depth)
            return
        alike = [
            i
            for i in schema.others
            if type(value) is _shape_of(schema.branches[i], True)
        ]
        failures: list[Misfit] = []
        for indexes in (
            alike,
            [index for index in schema.others if index not in alike],
        ):
            fits = {}
            for index in indexes:
                outcome = self._try(schema.branches[index], value, depth)
                if not isinstance(outcome, Misfit):
                    fits[index] = outcome
                elif index in alike:
                    failures.append(outcome)
            if fits:
                index = _choose(schema, list(fits), value)
                put_number(self.out, index)
                self.out += fits[index]
                return
        if len(failures) == 1:
            failure = Misfit(failures[0].reason)
            failure.steps += failures[0].steps
            raise failure
        names = [name_of(schema.branches[index]) for index in schema.others]
        refuse(f"a value of {one_of(names)}", value)

    def branch(self, schema: Union, value: Any) -> tuple[int, Any]:
        if _is_named(value):
            return branch_named(schema, value[0]), value[1]
        return super().branch(schema, value)

    def _try(self, schema: Type, value: Any, depth: int) -> bytearray | Misfit:
        key = (id(value), schema, depth)
        if key not in self._tried:
            out, self.out = self.out, bytearray()
            try:
                self.write(schema, value, depth)
                self._tried[key] = (value, self.out)
            except Misfit as misfit:
                if isinstance(misfit, _Ambiguous) or misfit.reason == TOO_DEEP:
                    raise
                self._tried[key] = (value, misfit)
            finally:
                self.out = out
        return self._tried[key][1]


@per_class
def _spelled_defaults(cls: Any) -> dict[str, object]:
    """The schema's JSON for each default that the class has."""
    pieces = definition_of(cls).schema
    text = "".join(piece if isinstance(piece, str) else "null" for piece in pieces)
    return {
        field["name"]: field.get("default")
        for field, attribute in zip(json.loads(text)["fields"], attributes_of(cls))
        if attribute.default is not MISSING or attribute.default_factory is not MISSING
    }


def _is_named(value: object) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], str)


def _is_converted(schema: Scalar) -> bool:
    """Whether fastavro has a class for a logical type, and loses nothing with it."""
    if schema.logical == "uuid":
        return schema.kind == "string"
    return schema.logical not in ("", "big-decimal", "duration")


def _shape_of(schema: Type, converted: bool) -> type:
    if isinstance(schema, Scalar):
        return (
            converted and _is_converted(schema) and logical_class(schema)
        ) or plain_class(schema)
    if isinstance(schema, type) and issubclass(schema, Enum):
        return str
    return list if isinstance(schema, Array) else dict


_ALSO_TAKEN_BY: dict[type, tuple[str, ...]] = {
    int: ("int", "long", "float", "double"),
    str: ("string", "date"),
    bytes: ("bytes", "fixed", "array"),
    datetime: ("date",),
    UUID: ("string",),
}


@cache
def _needs_name(schema: Union, index: int) -> bool:
    """Whether a value of this branch could be taken for one of another."""
    branches = schema.branches
    shapes = [
        _shape_of(each, isinstance(each, Scalar) and each.converted)
        for each in branches
    ]
    earlier = {name_of(each) for each in branches[:index]}
    for each in branches[:index]:
        if isinstance(each, Scalar):
            earlier |= {each.kind, each.logical}
    shape = shapes[index]
    return shapes.count(shape) > 1 or not earlier.isdisjoint(
        _ALSO_TAKEN_BY.get(shape, ())
    )


def _choose(schema: Union, fits: list[int], value: Any) -> int:
    """One of the branches that hold a value which came without a name."""
    branches = {index: schema.branches[index] for index in fits}
    # With return_named_type, a record, an enum or a fixed would have come with its name.
    unnamed = [
        index
        for index, each in branches.items()
        if not isinstance(each, type) and not (isinstance(each, Scalar) and each.name)
    ]
    if unnamed:
        return min(unnamed, key=lambda index: name_of(branches[index]) == "float")
    if isinstance(value, Mapping):
        fits = [
            index
            for index, each in branches.items()
            if isinstance(each, type) and len(definition_of(each).fields) == len(value)
        ] or fits
    if len(fits) == 1:
        return fits[0]
    names = " and ".join(name_of(branches[index]) for index in fits)
    raise _Ambiguous(
        f"the value fits {names}. Give it as (name, value): fastavro does so with "
        "return_named_type=True, and confluent-kafka with return_record_name=True"
    )


def _duration_of(span: timedelta) -> Duration:
    milliseconds, rest = divmod(span, timedelta(milliseconds=1))
    if span.days or rest:
        raise Misfit(
            "a timedelta does not say how many months and days a duration has. To make fastavro "
            'give the bytes, run: del fastavro.read.LOGICAL_READERS["fixed-duration"]'
        )
    return Duration(milliseconds=milliseconds)
