"""Read all four topics as any consumer would, and compare them with a lake built directly."""

import json
import sys
from collections import defaultdict
from decimal import Decimal

import pyarrow as pa
import pyarrow.dataset as ds
from confluent_kafka import Consumer, KafkaError
from pyarrow import ipc

address, prefix, lake = sys.argv[1:]


def consume(topic):
    consumer = Consumer(
        {
            "bootstrap.servers": address,
            "group.id": f"{prefix}-python-{topic}",
            "auto.offset.reset": "earliest",
            "enable.partition.eof": True,
        }
    )
    name = f"{prefix}.{topic}"
    unfinished = set(consumer.list_topics(name, 30).topics[name].partitions)
    consumer.subscribe([name])
    while unfinished:
        message = consumer.poll(60)
        if message.error():
            assert message.error().code() == KafkaError._PARTITION_EOF, message.error()
            unfinished.discard(message.partition())
        else:
            yield message
    consumer.close()


def rows(table):
    """Rows by engine and seq, with times as integers so that nanoseconds survive."""
    for i, field in enumerate(table.schema):
        if pa.types.is_timestamp(field.type):
            table = table.set_column(i, field.name, table[i].cast("int64"))
    return sorted(table.to_pylist(), key=lambda row: (row["engine"], row["seq"]))


def stored(name):
    return rows(ds.dataset(f"{lake}/{name}").to_table())


tables, latest = defaultdict(list), {}
for message in consume("events"):
    table = ipc.open_stream(message.value()).read_all()
    tables[table.schema.metadata[b"nacre.table"].decode()].append(table)
    first = int(dict(message.headers())["nacre.first_seq"])
    assert first >= latest.get(message.key(), 0), "an engine's batches are out of order"
    latest[message.key()] = first
assert len(tables) == 15 and len(latest) == 2, (list(tables), latest)
for name, parts in tables.items():
    assert rows(pa.concat_tables(parts)) == stored(name), name

for name in ("executions", "cancels", "protections"):
    records, partitions = [], {}
    for message in consume(name):
        # As JavaScript would, read every number as a double.
        record = json.loads(message.value(), parse_int=float)
        assert record["format"] == 1 and message.key().decode() == record["mpid"]
        assert record["id"] == "{date}/{venue}/{engine:.0f}/{seq}".format(**record)
        assert partitions.setdefault(message.key(), message.partition()) == message.partition()
        record["ts"] = pa.scalar(record["ts"]).cast(pa.timestamp("ns", "UTC")).value
        records.append(record)
    records.sort(key=lambda record: (record["engine"], int(record["seq"])))
    for record, row in zip(records, stored(name), strict=True):
        for column, want in row.items():
            got = record[column]
            is_id = column.endswith(("_id", "seq", "amends"))
            if isinstance(want, Decimal) or is_id and want is not None:
                assert isinstance(got, str), (column, got)
                got = Decimal(got)
            assert got == want, (name, column, got, want)

print("4 topics agree with the lake")
