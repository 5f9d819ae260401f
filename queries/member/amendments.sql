-- Busts and corrections of each MPID's fills.
SELECT date, venue, mpid, ts, action, trade_id, traded_ts, symbol, side, old_qty, old_price, new_qty, new_price
FROM amendments
WHERE mpid IS NOT NULL
ORDER BY date, venue, mpid, ts, engine, seq;
