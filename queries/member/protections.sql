-- Each time that a protection acted on an MPID or warned it.
SELECT date, venue, mpid, ts, underlying, kind, level, threshold, pulled_orders, pulled_qty,
    action, classes, period_ms, measure, symbol, side, slap_codes, needs_release, released_ts
FROM triggers
ORDER BY date, venue, mpid, ts, engine, seq;
