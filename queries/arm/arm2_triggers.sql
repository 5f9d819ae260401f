-- Every ARM² trigger, at class or firm level, and when the operator released it.
SELECT date, venue, mpid, ts, kind, underlying, classes, level, threshold, period_ms, pulled_orders, pulled_qty, released_ts, seconds_held
FROM triggers
WHERE kind IN ('arm2_class', 'arm2_firm') AND action = 'trigger'
ORDER BY date, venue, ts, mpid, engine, seq;
