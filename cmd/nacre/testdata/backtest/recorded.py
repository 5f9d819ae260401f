"""What the lake says, read without the export."""

from pathlib import Path

import numpy as np
import polars as pl

# Bid, its size, offer and its size, with prices in millionths. An empty side is zeros.
Top = tuple[int, int, int, int]


def table(name: str) -> pl.DataFrame:
    files = sorted(Path("nacre-data/lake", name).glob("*/*/*.parquet"))
    return pl.concat(pl.read_parquet(f) for f in files).with_columns(pl.col("ts").dt.epoch("ns"))


class Quotes:
    """One symbol's rows of bbo."""

    def __init__(self, bbo: pl.DataFrame, symbol: str) -> None:
        rows = bbo.filter(pl.col("symbol") == symbol).sort("ts", "seq")
        self.times = rows["ts"].to_numpy()
        prices = (pl.col("bid", "ask").cast(pl.Float64) * 1e6).round().cast(pl.Int64)
        tops = rows.with_columns(prices).select("bid", "bid_qty", "ask", "ask_qty")
        self.tops: list[Top] = tops.fill_null(0).rows()

    def at(self, time: int) -> Top:
        n = int(np.searchsorted(self.times, time, side="right"))
        return self.tops[n - 1] if n else (0, 0, 0, 0)
