"""Read the same executions seven ways, and compare each with want.csv.

Then read every table with pyarrow and with Polars, and compare each value with DuckDB's.
"""

import csv
from decimal import Decimal
from pathlib import Path

import duckdb
import polars as pl
import pyarrow.compute as pc
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from polars.testing import assert_frame_equal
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
    totals(pl.read_parquet("nacre-data/lake/executions", hive_partitioning=True).to_arrow()),
    totals(pl.read_ipc("executions.arrow").to_arrow()),
    through_catalog(catalog),
]

db = duckdb.connect()
db.execute(catalog)
folders = sorted({path.parents[2] for path in Path("nacre-data/lake").glob("*/*/*/*.parquet")})
for folder in folders:
    viewed = db.sql(f"FROM {folder.name}").pl()
    key = viewed.columns
    by_pyarrow = pl.from_arrow(ds.dataset(folder, partitioning="hive").to_table())
    by_polars = pl.scan_parquet(folder, hive_partitioning=True).collect()
    # pyarrow takes a folder's date for text.
    for read in (by_pyarrow.with_columns(pl.col("date").str.to_date()), by_polars):
        assert_frame_equal(
            read.sort(key), viewed.sort(key), check_column_order=False, check_exact=True
        )
assert db.sql("SELECT count(DISTINCT date), count(DISTINCT venue) FROM orders").fetchall() == [
    (2, 2)
]
print(len(folders), "tables agree")

Path("nacre-data").rename("moved")
got.append(through_catalog(catalog, "SET VARIABLE nacre_lake = 'moved/lake';"))
assert all(g == want for g in got), (got, want)
print(len(got), "readers agree")
