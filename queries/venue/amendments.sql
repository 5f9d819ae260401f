-- Every bust and correction, once for both sides.
WITH numbered AS (
    SELECT *, row_number() OVER (PARTITION BY date, venue, trade_id, symbol, side ORDER BY ts, seq) AS nth FROM amendments
)
SELECT date, venue, min(ts) AS ts, action, trade_id, min(traded_ts) AS traded_ts, symbol,
    min(mpid) FILTER (side = 'buy') AS buyer, min(mpid) FILTER (side = 'sell') AS seller, old_qty, old_price, new_qty, new_price
FROM numbered
GROUP BY date, venue, trade_id, symbol, nth, action, old_qty, old_price, new_qty, new_price
ORDER BY date, venue, ts, trade_id, nth;
