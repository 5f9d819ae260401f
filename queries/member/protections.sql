-- Each time that a protection acted on a member or warned it.
SELECT unnest(party), t.date AS trade_date, t.mpid AS member, ts, underlying, kind, level, threshold, pulled_orders, pulled_qty,
    action, classes, period_ms, measure, symbol, side, slap_codes, needs_release, released_ts, fix
FROM triggers t
JOIN parties USING (date, venue, mpid)
-- A hold follows what caused it, which may have been on another engine.
ORDER BY party, ts, needs_release, engine, seq;
