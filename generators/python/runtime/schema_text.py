"""A record's whole schema, and its fingerprint. Both are put together when first asked for."""

import json
import re
from typing import Any

from .schema import (
    Array,
    Definition,
    Enum,
    Map,
    Scalar,
    Type,
    Union,
    definition_of,
    name_of,
    per_class,
)

_STRING = r'"(?:[^"\\]|\\.)*"'
_HEAD = re.compile(rf'(\{{"type":"\w+","name":{_STRING})(?:,"namespace":({_STRING}))?')


def _dumps(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


@per_class
def schema_text(cls: Any) -> str:
    """JSON text in which each named type is defined where it is first used."""
    text: list[str] = []
    defined: set[str] = set()
    # A chain of references may be longer than the call stack is deep.
    pending: list[tuple[Any, str]] = [(cls, '""')]
    while pending:
        part, enclosing = pending.pop()
        if isinstance(part, str):
            text.append(part)
            continue
        definition = part if isinstance(part, Definition) else definition_of(part)
        if definition.name in defined:
            text.append(_dumps(definition.name))
            continue
        defined.add(definition.name)
        first, *rest = definition.schema
        head = _HEAD.match(str(first))
        assert head
        namespace = head[2] or '""'
        text.append(
            head[1] if namespace == enclosing else f'{head[1]},"namespace":{namespace}'
        )
        text.append(head.string[head.end() :])
        pending.extend((each, namespace) for each in reversed(rest))
    return "".join(text)


@per_class
def fingerprint(cls: Any) -> int:
    """The CRC-64-AVRO of the schema's Parsing Canonical Form."""
    empty = crc = 0xC15D213AA4D7A795
    table = list(range(256))
    for _ in range(8):
        table = [entry >> 1 ^ (empty if entry & 1 else 0) for entry in table]
    for byte in _canonical_form(cls).encode():
        crc = crc >> 8 ^ table[crc & 255 ^ byte]
    return crc


def _canonical_form(root: Type) -> str:
    text: list[str] = []
    defined: set[str] = set()
    pending: list[str | Type] = [root]
    while pending:
        part = pending.pop()
        if isinstance(part, str):
            text.append(part)
        elif isinstance(part, type) or (
            isinstance(part, Scalar) and part.kind == "fixed"
        ):
            name = name_of(part)
            pending.extend(
                [_dumps(name)] if name in defined else reversed(_pieces_of(part))
            )
            defined.add(name)
        else:
            pending.extend(reversed(_pieces_of(part)))
    return "".join(text)


def _pieces_of(schema: Type) -> list[str | Type]:
    if isinstance(schema, Array):
        return ['{"type":"array","items":', schema.items, "}"]
    if isinstance(schema, Map):
        return ['{"type":"map","values":', schema.values, "}"]
    pieces: list[str | Type] = []
    if isinstance(schema, Union):
        for branch in schema.branches:
            pieces += [",", branch]
        return ["[", *pieces[1:], "]"]
    name = name_of(schema)
    if isinstance(schema, Scalar):
        fixed = {"name": name, "type": "fixed", "size": schema.size}
        return [_dumps(fixed if schema.kind == "fixed" else name)]
    if issubclass(schema, Enum):
        return [
            _dumps(
                {
                    "name": name,
                    "type": "enum",
                    "symbols": [each.value for each in schema],
                }
            )
        ]
    for field, part in definition_of(schema).fields.items():
        pieces += [",", f'{{"name":{_dumps(field)},"type":', part, "}"]
    return [f'{{"name":{_dumps(name)},"type":"record","fields":[', *pieces[1:], "]}"]
