"""Quotes in hftbacktest over the busiest symbols of each export named, and checks its book."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from hftbacktest import GTX, LIMIT, BacktestAsset, HashMapMarketDepthBacktest
from numba import njit
from numpy.typing import NDArray
from recorded import Quotes, table


@njit
def quote(hbt: Any, times: NDArray[np.int64], seen: NDArray[np.float64]) -> tuple[int, int]:
    """Joins the best bid and offer at each time. Returns the last status and the fills."""
    hbt.elapse(0)
    for i in range(len(times)):
        status = hbt.elapse(times[i] - hbt.current_timestamp)
        if status != 0:
            return -status, 0
        depth = hbt.depth(0)
        bid, ask = depth.best_bid, depth.best_ask
        seen[i, 0], seen[i, 1] = bid, depth.bid_qty_at_tick(depth.best_bid_tick)
        seen[i, 2], seen[i, 3] = ask, depth.ask_qty_at_tick(depth.best_ask_tick)
        hbt.clear_inactive_orders(0)
        if bid < ask and hbt.orders(0).get(1) is None:
            hbt.submit_buy_order(0, 1, bid, 1.0, GTX, LIMIT, False)
        if bid < ask and hbt.orders(0).get(2) is None:
            hbt.submit_sell_order(0, 2, ask, 1.0, GTX, LIMIT, False)
    return hbt.elapse(10**15), hbt.state_values(0).num_trades


def run(out: Path, files: list[dict[str, Any]], quotes: Quotes) -> int:
    about, paths = files[0]["about"], [str(out / f["path"]) for f in files]
    arrays = [np.load(path)["data"] for path in paths]
    assert [len(a) for a in arrays] == [f["rows"] for f in files]
    rows, latency = np.concatenate(arrays), about["feed_latency_ns"]
    assert latency > 0 and (rows["local_ts"] - rows["exch_ts"] == latency).all()
    assert (np.diff(rows["exch_ts"]) >= 0).all()
    asset = (
        BacktestAsset()
        .data(paths)
        .linear_asset(about["contract_size"])
        .tick_size(about["tick_size"])
        .lot_size(about["lot_size"])
        .constant_order_latency(50_000, 50_000)
        .no_partial_fill_exchange()
        .trading_qty_fee_model(0.0, 0.0)
    )
    if files[0]["path"].startswith("orders/"):
        asset.l3_fifo_queue_model()
    else:
        asset.risk_adverse_queue_model()
    times = np.unique(quotes.times)
    times = times[(times < rows["exch_ts"][-1]) & (times > rows["exch_ts"][0])]
    assert len(times) > 50
    seen = np.zeros((len(times), 4))
    hbt = HashMapMarketDepthBacktest([asset])
    status, fills = quote(hbt, times + latency, seen)
    hbt.close()
    assert status == 1, f"{paths}: stopped with {status} before the end"
    for time, top in zip(times, np.nan_to_num(seen) * [1e6, 1, 1e6, 1], strict=True):
        assert tuple(round(v) for v in top) == quotes.at(time), (paths, time, top, quotes.at(time))
    return fills


def main() -> None:
    bbo = table("bbo")
    for out in map(Path, sys.argv[1:]):
        files = json.loads((out / "manifest.json").read_text())["files"]
        sizes: Counter[str] = Counter()
        for f in files:
            sizes[f["about"]["symbol"]] += f["rows"]
        for kind in "orders", "levels":
            fills = 0
            for symbol, _ in sizes.most_common(5):
                own = [
                    f
                    for f in files
                    if f["about"]["symbol"] == symbol and f["path"].startswith(kind)
                ]
                fills += run(out, sorted(own, key=lambda f: f["path"]), Quotes(bbo, symbol))
            print(out, kind, fills, "fills")


main()
