"""Loads a container file with dlt, in its quickest way that needs no further library."""

import os
import sys

os.environ["RUNTIME__DLTHUB_TELEMETRY"] = "false"
os.environ["DLT_DATA_DIR"] = os.path.abspath("dlt")

import dlt
import fastavro

path, url = sys.argv[1:]


def orders():
    with open(path, "rb") as file:
        page = []
        for order in fastavro.reader(file):
            page.append(order)
            if len(page) == 5000:
                yield page
                page = []
        yield page


if url.startswith("sqlite:"):
    destination = dlt.destinations.sqlalchemy("sqlite:///" + url.removeprefix("sqlite:"))
    dataset, file_format = "main", None
else:
    # CSV goes in by COPY. dlt wants a password, although the tests' server asks for none.
    destination = dlt.destinations.postgres(url.replace("postgres://", "postgresql://").replace("@", ":unused@"))
    dataset, file_format = "shop", "csv"

pipeline = dlt.pipeline("orders", destination=destination, dataset_name=dataset)
pipeline.run(orders(), table_name="orders", loader_file_format=file_format)
