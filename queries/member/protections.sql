-- Each protection that triggered for each MPID.
SELECT date, venue, mpid, ts, underlying, kind, value AS level, threshold, pulled_orders, pulled_qty
FROM protections
WHERE action = 'trigger'
ORDER BY date, venue, mpid, ts, engine, seq;
