"""Read the same executions five ways, and compare each with want.csv."""

import csv
from decimal import Decimal
from pathlib import Path

import duckdb
import pyarrow.compute as pc
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from pyarrow import ipc


def totals(table):
    latest = pc.max(table["ts"].cast("int64"))
    return pc.sum(table["qty"]).as_py(), pc.sum(table["price"]).as_py(), latest.as_py()


def through_catalog(catalog, first=""):
    db = duckdb.connect()
    db.execute("SET TimeZone = 'Asia/Tokyo';" + first + catalog)
    assert db.execute("SELECT count(*) FROM legs").fetchone() == (0,)
    assert db.execute("SELECT count(*) > 0 FROM arm_triggers").fetchone() == (True,)
    return db.execute("SELECT sum(qty), sum(price), max(epoch_ns(ts)) FROM executions").fetchone()


row = next(csv.DictReader(Path("want.csv").read_text().splitlines()))
want = int(row["qty"]), Decimal(row["price"]), int(row["ts"])
catalog = Path("nacre-data/lake/catalog.sql").read_text()
got = [
    totals(ds.dataset("nacre-data/lake/executions", partitioning="hive").to_table()),
    totals(ipc.open_file("executions.arrow").read_all()),
    totals(pq.read_table("executions.parquet")),
    through_catalog(catalog),
]
Path("nacre-data").rename("moved")
got.append(through_catalog(catalog, "SET VARIABLE nacre_lake = 'moved/lake';"))
assert all(g == want for g in got), (got, want)
print(len(got), "readers agree")
