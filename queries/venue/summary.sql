-- The venue's day in one row. `as_of` is set while it has not reached the close.
SELECT unnest(period), min(source) AS source, min(opens) AS opens, max(closes) AS closes, max(instruments) AS instruments,
    sum(orders) AS orders, sum(trades) AS trades, sum(volume) AS volume, if(bool_and(in_shares), 'shares', 'contracts') AS unit,
    total(notional) AS notional, string_agg(DISTINCT fee_schedule, ', ' ORDER BY fee_schedule) AS fee_schedule,
    -- Days that differ only in their seed need saying once.
    string_agg(DISTINCT if(period.date = period.to_date, note, regexp_replace(note, ' with seed \d+', '')), ' ') AS note,
    sum(auction_volume) AS auction_volume, sum(routed_volume) AS routed_volume,
    sum(halts) AS halts, max(as_of) AS as_of, count(*) AS days
FROM daily_venue
JOIN periods USING (date, venue)
GROUP BY period
ORDER BY period;
