"""Times the three libraries in turns, on the same 16 values of each record. See bench/python.ts."""

import enum
import json
import platform
import random
import statistics
import time
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from io import BytesIO
from uuid import UUID

import fastavro
from dataclasses_avroschema import AvroModel, types
from generated.python import bench


@dataclass
class Flat(AvroModel):
    id: int
    name: str
    age: types.Int32
    active: bool
    score: float


class Status(enum.Enum):
    NEW = "NEW"
    PAID = "PAID"
    SHIPPED = "SHIPPED"


@dataclass
class Address(AvroModel):
    street: str
    city: str
    zip: str


@dataclass(kw_only=True)
class Customer(AvroModel):
    id: int
    name: str
    email: str | None = None
    address: Address


@dataclass
class Item(AvroModel):
    sku: str
    quantity: types.Int32
    price: float


@dataclass
class Order(AvroModel):
    order_id: str
    placed_at: int
    status: Status
    customer: Customer
    items: list[Item]
    note: str | None = None


@dataclass
class Line(AvroModel):
    sku: str
    quantity: types.Int32
    price: types.condecimal(max_digits=9, decimal_places=2)


@dataclass
class Invoice(AvroModel):
    order_id: UUID
    placed_at: datetime
    status: Status
    customer: Customer
    items: list[Line]
    note: str | None = None


NAMES = ["Ann Lee", "Bob Fisher", "Carla Diaz", "Dev Patel", "Elizabeth Warrington"]
CITIES = ["Oslo", "Lisbon", "San Francisco", "Melbourne"]
rng = random.Random(1)


def flat():
    return {
        "id": rng.randint(1, 5_000_000),
        "name": rng.choice(NAMES),
        "age": rng.randint(18, 90),
        "active": rng.random() < 0.5,
        "score": rng.random(),
    }


def order(price=lambda cents: cents / 100):
    return {
        "order_id": str(UUID(int=rng.getrandbits(128))),
        "placed_at": 1_790_000_000_000 + rng.randint(0, 10**9),
        "status": rng.choice(["NEW", "PAID", "SHIPPED"]),
        "customer": {
            "id": rng.randint(1, 5_000_000),
            "name": rng.choice(NAMES),
            "email": f"user{rng.randint(1, 9999)}@example.com" if rng.random() < 0.8 else None,
            "address": {
                "street": f"{rng.randint(1, 300)} Harbour Street",
                "city": rng.choice(CITIES),
                "zip": str(rng.randint(10_000, 99_999)),
            },
        },
        "items": [
            {
                "sku": f"SKU-{rng.randint(10_000, 99_999)}",
                "quantity": rng.randint(1, 9),
                "price": price(rng.randint(130, 9999)),
            }
            for _ in range(rng.randint(2, 8))
        ],
        "note": "Leave at the door" if rng.random() < 0.3 else None,
    }


def invoice():
    value = order(lambda cents: Decimal(cents).scaleb(-2))
    epoch = datetime(1970, 1, 1, tzinfo=timezone.utc)
    placed_at = epoch + timedelta(milliseconds=value["placed_at"])
    return {**value, "order_id": UUID(value["order_id"]), "placed_at": placed_at}


def measure(contenders, rounds=21):
    """The median microseconds of processor time for one value, of each contender."""
    samples = [[] for _ in contenders]
    for _ in range(rounds):
        for times, (run, values) in zip(samples, contenders):
            count, start = 0, time.process_time()
            while (spent := time.process_time() - start) < 0.02:
                for value in values * 4:
                    run(value)
                count += 4 * len(values)
            times.append(spent / count * 1e6)
    return [statistics.median(times) for times in samples]


def compare(label, ours, theirs, make):
    schema = fastavro.parse_schema(json.loads(ours.avro_schema()))

    def write(value):
        out = BytesIO()
        fastavro.schemaless_writer(out, schema, value)
        return out.getvalue()

    def read(data):
        return fastavro.schemaless_reader(BytesIO(data), schema)

    dicts = [make() for _ in range(16)]
    encoded = [write(value) for value in dicts]
    objects = [ours.from_bytes(data) for data in encoded]
    models = [theirs.deserialize(data) for data in encoded]
    assert [value.to_bytes() for value in objects] == encoded
    assert [value.to_dict() for value in objects] == dicts
    assert [value.serialize() for value in models] == encoded

    for work, contenders in {
        "encode": [(ours.to_bytes, objects), (write, dicts), (theirs.serialize, models)],
        "decode": [(ours.from_bytes, encoded), (read, encoded), (theirs.deserialize, encoded)],
    }.items():
        own, *others = measure(contenders)
        cells = [f"{other:.1f} µs ({other / own:.2f}×)" for other in others]
        print(f"| {label}, {work} | {own:.1f} µs | {' | '.join(cells)} |")


print(f"Python {platform.python_version()}. A ratio above 1 means that SOFA is faster.\n")
print("| case | SOFA | fastavro | dataclasses-avroschema |\n| --- | ---: | ---: | ---: |")
compare("a nested order", bench.Order, Order, order)
compare("the same with a UUID, a timestamp and decimals", bench.Invoice, Invoice, invoice)
compare("small and flat", bench.Flat, Flat, flat)
