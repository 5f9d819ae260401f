-- Each standing fill, with the markets just before it, its fee and its clearing fields. Of the other side it gives only the origin.
SELECT unnest(party), date AS trade_date, mpid AS member, ts, trade_id, exec_id, order_id, client_order_id, client_ref,
    symbol, underlying, side, qty, price, notional, liquidity, origin, contra_origin, nbb, nbo, bid, ask,
    tier, fee_rate, fee, open_close, covered, cmta, clearing_account, account, text, currency, exec_ref, order_ref, last_market
FROM priced_trades
JOIN parties USING (date, venue, mpid)
ORDER BY party, ts, engine, seq;
