-- Each time that a protection acted on an MPID or warned it.
SELECT date, venue, mpid, ts, underlying, kind, level, threshold, pulled_orders, pulled_qty,
    action, classes, period_ms, measure, symbol, side, slap_codes, needs_release, released_ts
FROM triggers
-- A hold follows what caused it, which may have been on another engine.
ORDER BY date, venue, mpid, ts, needs_release, engine, seq;
