-- Busts and corrections of each member's fills.
SELECT unnest(party), a.date AS trade_date, a.mpid AS member, ts, action, trade_id, traded_ts, symbol, side, old_qty, old_price, new_qty, new_price,
    currency, amends_ref
FROM daily_amendments a
JOIN parties USING (date, venue, mpid)
ORDER BY party, ts, engine, seq;
