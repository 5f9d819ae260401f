-- Every bust and correction, once for both sides.
SELECT unnest(period), ts, action, trade_id, traded_ts, symbol, buyer, seller, old_qty, old_price, new_qty, new_price, currency, amends_ref
FROM daily_venue_amendments
JOIN periods USING (date, venue)
ORDER BY period, ts, trade_id, nth;
