-- Each standing stock fill, with the markets just before it, its liquidity code, its fee and its clearing fields. It says nothing of the other side.
SELECT unnest(party), date AS trade_date, mpid AS member, ts, trade_id, exec_id, order_id, client_ref,
    symbol, side, short_sale, qty, price, notional, liquidity, liquidity_code, display, nbbo_setter, nbb, nbo, bid, ask,
    tier, fee_rate, value_percent, fee, capacity, clearing_account, account
FROM priced_trades
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
ORDER BY party, ts, engine, seq;
