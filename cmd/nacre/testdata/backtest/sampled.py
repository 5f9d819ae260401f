"""Reads every table with pyarrow and Polars, and works out bars and chains again from the lake."""

import math
from bisect import bisect_right
from collections import defaultdict
from datetime import datetime, time
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from statistics import median
from typing import Any
from zoneinfo import ZoneInfo

import polars as pl
import pyarrow as pa
from recorded import table

Row = dict[str, Any]
INTERVAL, RATE = 7 * 60 * 10**9, 0.04
OPENS: int = table("sessions")["opens"].dt.epoch("ns")[0]


def read(name: str) -> list[Row]:
    (path,) = Path("arrow", name).iterdir()
    arrow, frame = pa.ipc.open_file(path).read_all(), pl.read_ipc(path)
    arrow.validate(full=True)
    assert frame.equals(pl.DataFrame(arrow))
    assert frame.equals(pl.read_parquet(Path("parquet", name, path.stem + ".parquet")))
    text = Path("csv", name, path.stem + ".csv")
    assert frame.equals(pl.read_csv(text, schema=frame.schema))
    return frame.with_columns(pl.col(pl.Datetime).dt.epoch("ns")).to_dicts()


def check_bars() -> None:
    standing: dict[int, Row] = {}
    busts = 0
    for x in table("executions").sort("ts", "seq").iter_rows(named=True):
        if x["action"] == "bust":
            busts += standing.pop(x["trade_id"], None) is not None
        elif x["action"] == "correction" and x["trade_id"] in standing:
            standing[x["trade_id"]] |= {"price": x["price"], "qty": x["qty"]}
        elif x["action"] == "trade" and x["liquidity"] != "routed":
            standing.setdefault(x["trade_id"], x)
    groups = defaultdict(list)
    for x in standing.values():
        groups[x["ts"] - (x["ts"] - OPENS) % INTERVAL, x["symbol"]].append(x)
    bars = read("bars")
    assert busts, "the day needs a bust; pick another seed"
    assert [(b["starts"], b["symbol"]) for b in bars] == sorted(groups)
    for b in bars:
        trades = groups[b["starts"], b["symbol"]]
        p, volume = [x["price"] for x in trades], sum(x["qty"] for x in trades)
        vwap = sum(x["price"] * x["qty"] for x in trades) / volume
        assert (b["open"], b["high"], b["low"], b["close"]) == (p[0], max(p), min(p), p[-1])
        assert (b["volume"], b["trades"], b["ts"]) == (volume, len(p), b["starts"] + INTERVAL)
        assert b["vwap"] == vwap.quantize(Decimal("0.000001"), ROUND_HALF_UP)


def value(call: bool, spot: float, strike: float, years: float, vol: float, rate: float) -> float:
    """Black and Scholes, on a stock that pays nothing."""
    way, deviation = 1 if call else -1, vol * math.sqrt(years)
    d1 = (math.log(spot / strike) + rate * years) / deviation + deviation / 2
    n1, n2 = (math.erfc(-way * d / math.sqrt(2)) / 2 for d in (d1, d1 - deviation))
    return way * (spot * n1 - strike * math.exp(-rate * years) * n2)


def check_greeks(r: Row) -> None:
    """The volatility gives back the midpoint, and each greek is a slope of the value."""
    spot = r["forward"] * math.exp(-RATE * r["years"])
    at = {"spot": spot, "years": r["years"], "vol": r["iv"], "rate": RATE}

    def moved(name: str, by: float) -> float:
        return value(
            r["put_call"] == "call", strike=float(r["strike"]), **at | {name: at[name] + by}
        )

    def slope(name: str, h: float) -> float:
        return (moved(name, h) - moved(name, -h)) / (2 * h)

    h = spot * r["iv"] * math.sqrt(r["years"]) / 1000
    want = {
        "mid": moved("spot", 0),
        "delta": slope("spot", h),
        "gamma": (moved("spot", h) - 2 * moved("spot", 0) + moved("spot", -h)) / h**2,
        "vega": slope("vol", 1e-5) / 100,
        "theta": -slope("years", r["years"] / 1e4) / 365,
        "rho": slope("rate", 1e-5) / 100,
    }
    for name, figure in want.items():
        assert math.isclose(r[name], figure, rel_tol=1e-4, abs_tol=1e-7), (name, figure, r)


def check_chains() -> None:
    rows, history = read("chains"), defaultdict(list)
    for b in table("bbo").sort("ts", "seq").iter_rows(named=True):
        history[b["symbol"]].append(b)
    for p in table("underlying_prices").sort("ts", "seq").iter_rows(named=True):
        history[p["underlying"]].append(p)

    def latest(name: str, ts: int) -> Row:
        n = bisect_right(history[name], ts, key=lambda row: row["ts"])
        return history[name][n - 1] if n else defaultdict(lambda: None)

    times = range(OPENS + INTERVAL, OPENS + 390 * 60 * 10**9, INTERVAL)
    symbols = sorted(table("instruments")["symbol"])
    assert [(r["ts"], r["symbol"]) for r in rows] == [(t, s) for t in times for s in symbols]
    mids: dict[Any, dict[Decimal, dict[str, Decimal]]] = defaultdict(lambda: defaultdict(dict))
    for r in rows:
        if r["mid"] is not None:
            mids[r["ts"], r["underlying"], r["expiry"]][r["strike"]][r["put_call"]] = r["mid"]
    for r in rows:
        quote = latest(r["symbol"], r["ts"])
        assert all(r[c] == quote[c] for c in ("bid", "ask", "nbb", "nbo", "nbb_qty", "nbo_qty")), r
        assert r["underlying_price"] == latest(r["underlying"], r["ts"])["price"]
        expires = datetime.combine(r["expiry"], time(16), ZoneInfo("America/New_York"))
        assert math.isclose(r["years"] * 365 * 86400, expires.timestamp() - r["ts"] / 1e9)
        growth, strikes = math.exp(RATE * r["years"]), mids[r["ts"], r["underlying"], r["expiry"]]
        gaps = [(m["call"] - m["put"], k) for k, m in strikes.items() if len(m) == 2]
        nearest = sorted(gaps, key=lambda g: (abs(g[0]), g[1]))[:3]
        forwards = [float(k) + float(gap) * growth for gap, k in nearest]
        assert r["forward_basis"] == ("parity" if forwards else "underlying")
        assert math.isclose(
            r["forward"], median(forwards or [float(r["underlying_price"]) * growth])
        )
        if r["iv"] is not None:
            check_greeks(r)
        elif r["mid"] is not None:
            intrinsic = (r["forward"] - float(r["strike"])) * (1 if r["put_call"] == "call" else -1)
            assert float(r["mid"]) * growth <= intrinsic + 1e-8 and r["delta"] is None, r
    assert sum(r["iv"] is not None for r in rows) > len(rows) * 0.8


assert all(read(name) for name in ("instruments", "events", "depth", "quotes", "trades"))
check_bars()
check_chains()
print("bars and chains agree")
