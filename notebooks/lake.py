"""What the notebooks share to reach a lake: DuckDB through catalog.sql, and the nacre command.

The data directory is $NACRE_DATA, or else the sample that scripts/notebooks simulates.
"""

import datetime
import io
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

DATA = Path(os.environ.get("NACRE_DATA") or Path(__file__).with_name("sample-data"))


class UnavailableError(Exception):
    """The notebook needs something that the data or the machine does not have."""


def connect() -> duckdb.DuckDBPyConnection:
    """Return an in-memory DuckDB with the lake's views over every day, and the macro new_york."""
    catalog = DATA / "lake" / "catalog.sql"
    if not catalog.is_file():
        raise UnavailableError(f"{DATA} holds no lake; start with scripts/notebooks [--data DIR]")
    db = duckdb.connect()
    db.execute("SET VARIABLE nacre_lake = ?", [str(catalog.parent)])
    db.execute(catalog.read_text(encoding="utf-8"))
    db.execute("""
        CREATE MACRO new_york(ts) AS timezone('America/New_York', timezone('UTC', ts::TIMESTAMP))
    """)
    return db


@dataclass(frozen=True)
class Day:
    """A database whose views hold one date of one venue, so that SQL need not name either."""

    db: duckdb.DuckDBPyConnection
    date: datetime.date
    venue: str

    def __repr__(self) -> str:
        return f"{self.venue} on {self.date}"

    @property
    def flags(self) -> list[str]:
        """The flags that choose this day in a nacre command."""
        return ["--date", str(self.date), "--venue", self.venue]

    def sql(self, query: str, **parameters: object) -> pd.DataFrame:
        """Run a query with $name parameters. Decimals arrive as floats, so add up money in SQL."""
        return self.db.execute(query, parameters).df()

    def first(self, query: str, what: str, **parameters: object) -> str:
        """Return a query's first value as text, or say that the day has no such thing."""
        rows = self.db.execute(f"{query} LIMIT 1", parameters).fetchall()
        if not rows:
            raise UnavailableError(f"{self} has no {what}; change the notebook's first cell")
        return str(rows[0][0])


def open_day(date: str | None, venue: str | None, prefer: str = "pearl-options") -> Day:
    """Open a date of a venue. Left open, the venue is the preferred one and the date its latest."""
    db = connect()
    found = db.execute(
        """
        SELECT date, venue FROM sessions
        WHERE date = coalesce($date::DATE, date) AND venue = coalesce($venue, venue)
        ORDER BY venue = $prefer DESC, date DESC, venue
        """,
        {"date": date, "venue": venue, "prefer": prefer},
    ).fetchall()
    if not found:
        raise UnavailableError(
            f"the lake has no {venue or 'venue'} on {date or 'any date'}; the tour lists its days"
        )
    day = Day(db, *found[0])
    db.execute("SET VARIABLE day = ?", [day.date])
    db.execute("SET VARIABLE venue = ?", [day.venue])
    # A filter on a derived view does not always reach the files, so the stored tables are narrowed.
    stored = "SELECT view_name FROM duckdb_views() WHERE contains(sql, 'nacre_lake')"
    for (table,) in db.execute(stored).fetchall():
        db.execute(f"""
            ALTER VIEW {table} RENAME TO all_{table};
            CREATE VIEW {table} AS
            FROM all_{table} WHERE date = getvariable('day') AND venue = getvariable('venue')
        """)
    return day


def nacre(*arguments: object) -> str:
    """Run a nacre command on the data directory and return its standard output."""
    program = shutil.which("nacre")
    if program is None:
        raise UnavailableError("nacre is not on PATH; start with scripts/notebooks")
    command = [program, "--data", str(DATA), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise UnavailableError(done.stderr.strip())
    return done.stdout


def nacre_rows(*arguments: object) -> pd.DataFrame:
    """Run a nacre command that prints rows, and return them."""
    rows = io.StringIO(nacre(*arguments, "--format", "csv"))
    # Only an empty field is null: NULL and NA could be MPIDs or tickers.
    return pd.read_csv(rows, keep_default_na=False, na_values=[""])
