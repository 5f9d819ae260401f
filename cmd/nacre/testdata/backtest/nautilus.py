"""Loads each catalog named in NautilusTrader, checks it against the lake, and runs a backtest."""

import sys
from itertools import groupby

import polars as pl
from nautilus_trader.backtest.node import BacktestNode
from nautilus_trader.config import (
    BacktestDataConfig,
    BacktestEngineConfig,
    BacktestRunConfig,
    BacktestVenueConfig,
    LoggingConfig,
)
from nautilus_trader.model.book import OrderBook
from nautilus_trader.model.data import OrderBookDelta, OrderBookDeltas, QuoteTick, TradeTick
from nautilus_trader.model.enums import BookType, OrderSide, RecordFlag
from nautilus_trader.model.identifiers import InstrumentId
from nautilus_trader.model.instruments import Instrument, OptionContract
from nautilus_trader.persistence.catalog import ParquetDataCatalog
from nautilus_trader.trading.strategy import Strategy
from recorded import Quotes, Top, table


class Joiner(Strategy):  # type: ignore[misc]
    """Keeps one lot on the best bid and one on the best offer."""

    def __init__(self, listing: Instrument) -> None:
        super().__init__()
        self.listing = listing

    def on_start(self) -> None:
        self.subscribe_order_book_deltas(self.listing.id, BookType.L3_MBO)

    def on_order_book_deltas(self, deltas: OrderBookDeltas) -> None:
        book = self.cache.order_book(self.listing.id)
        best = {OrderSide.BUY: book.best_bid_price(), OrderSide.SELL: book.best_ask_price()}
        if None in best.values() or self.cache.orders_open() or self.cache.orders_inflight():
            return
        for side, price in best.items():
            one = self.listing.make_qty(1)
            self.submit_order(self.order_factory.limit(self.listing.id, side, one, price))


def millionths(price: object) -> int:
    return round(float(str(price or 0)) * 1e6)


def top(book: OrderBook) -> Top:
    # In an order-level book, best_bid_size is that of the first order alone.
    bids, asks = book.bids()[:1], book.asks()[:1]
    bid, ask = millionths(book.best_bid_price()), millionths(book.best_ask_price())
    return bid, int(sum(b.size() for b in bids)), ask, int(sum(a.size() for a in asks))


def check_definition(listing: Instrument, listed: pl.DataFrame) -> None:
    row = listed.filter(pl.col("symbol") == listing.raw_symbol.value).row(0, named=True)
    assert listing.multiplier == row["multiplier"]
    assert isinstance(listing, OptionContract) == (row["product"] == "option")
    if isinstance(listing, OptionContract):
        assert listing.strike_price.as_decimal() == row["strike"]
        assert listing.option_kind.name.lower() == row["put_call"]
        assert listing.underlying == row["underlying"]
        assert listing.expiration_utc.date() == row["expiry"]


def check_book(catalog: ParquetDataCatalog, name: InstrumentId, quotes: Quotes) -> None:
    book, deltas = OrderBook(name, BookType.L3_MBO), catalog.order_book_deltas([name.value])
    assert len(deltas) > 50
    for time, together in groupby(deltas, key=lambda d: d.ts_event):
        for delta in together:
            book.apply_delta(delta)
        assert delta.flags & RecordFlag.F_LAST
        assert top(book) == quotes.at(time), (name, time, top(book), quotes.at(time))
    book.check_integrity()
    ticks = [
        (millionths(q.bid_price), int(q.bid_size), millionths(q.ask_price), int(q.ask_size))
        for q in catalog.quote_ticks([name.value])
    ]
    assert ticks == [t for t, _ in groupby(quotes.tops) if t[1] and t[3]]


def check_trades(catalog: ParquetDataCatalog, name: InstrumentId, sides: pl.DataFrame) -> None:
    sides = sides.filter(pl.col("action") == "trade", pl.col("liquidity") != "routed")
    aggressors = {("taker", "buy"): "BUYER", ("taker", "sell"): "SELLER"}
    want = {}
    for x in sides.sort(pl.col("liquidity") == "taker").iter_rows(named=True):
        aggressor = aggressors.get((x["liquidity"], x["side"]), "NO_AGGRESSOR")
        want[x["ts"], str(x["trade_id"])] = (x["price"], x["qty"], aggressor)
    ticks = catalog.trade_ticks([name.value])
    got = {
        (t.ts_event, t.trade_id.value): (t.price.as_decimal(), int(t.size), t.aggressor_side.name)
        for t in ticks
    }
    assert want and got == want and len(ticks) == len(want), set(got.items()) ^ set(want.items())


def backtest(path: str, listing: Instrument) -> int:
    venue = BacktestVenueConfig(
        name=listing.id.venue.value,
        oms_type="NETTING",
        account_type="MARGIN",
        starting_balances=["1000000 USD"],
        book_type="L3_MBO",
    )
    data = [
        BacktestDataConfig(catalog_path=path, data_cls=kind, instrument_id=listing.id)
        for kind in (OrderBookDelta, QuoteTick, TradeTick)
    ]
    engine = BacktestEngineConfig(logging=LoggingConfig(bypass_logging=True), run_analysis=False)
    config = BacktestRunConfig(
        venues=[venue], data=data, engine=engine, raise_exception=True, dispose_on_completion=False
    )
    node = BacktestNode([config])
    node.build()
    node.get_engine(config.id).add_strategy(Joiner(listing))
    (result,) = node.run()
    catalog = ParquetDataCatalog(path)
    assert result.iterations == sum(
        len(catalog.query(d.data_type, [listing.id.value])) for d in data
    )
    return len(node.get_engine(config.id).trader.generate_fills_report())


def main() -> None:
    listed, bbo, executions = table("instruments"), table("bbo"), table("executions")
    busiest = executions["symbol"].value_counts().sort("count", "symbol")["symbol"].to_list()
    for path in sys.argv[1:]:
        catalog = ParquetDataCatalog(path)
        listings = {listing.raw_symbol.value: listing for listing in catalog.instruments()}
        assert len(listings) == len(catalog.instruments())
        for listing in listings.values():
            check_definition(listing, listed)
        for symbol in [s for s in busiest if s in listings][-3:]:
            check_book(catalog, listings[symbol].id, Quotes(bbo, symbol))
            check_trades(
                catalog, listings[symbol].id, executions.filter(pl.col("symbol") == symbol)
            )
        print(path, backtest(path, listings[symbol]), "fills")


main()
