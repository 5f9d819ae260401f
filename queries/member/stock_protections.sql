-- Each time that a risk limit, a purge, a disconnect or the operator acted on a member's stock orders, or warned it.
SELECT unnest(party), t.date AS trade_date, t.mpid AS member, ts, kind, action, measure, level, threshold, period_ms, purge_group,
    pulled_orders, pulled_qty, blocks, released_ts, seconds_held
FROM triggers t
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
ORDER BY party, ts, engine, seq;
