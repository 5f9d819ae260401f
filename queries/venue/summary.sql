-- The venue's day in one row. `as_of` is set while it has not reached the close.
SELECT unnest(period), min(source) AS source, min(opens) AS opens, max(closes) AS closes, max(instruments) AS instruments,
    sum(orders) FILTER (shows_orders IS NOT false) AS orders, sum(trades) AS trades, sum(volume) AS volume,
    CASE WHEN bool_and(in_shares) THEN 'shares' WHEN bool_or(any_shares) THEN 'shares and contracts' ELSE 'contracts' END AS unit,
    unmixed(total(notional), currency) AS notional, string_agg(DISTINCT fee_schedule, ', ' ORDER BY fee_schedule) AS fee_schedule,
    -- Days that differ only in their seed need saying once.
    string_agg(DISTINCT if(period.date = period.to_date, note, regexp_replace(note, ' with seed \d+', '')), ' ') AS note,
    sum(auction_volume) AS auction_volume, sum(routed_volume) AS routed_volume,
    sum(halts) AS halts, max(as_of) AS as_of, count(*) AS days, currency_of(currency) AS currency,
    -- These are null unless the days come from members' own logs.
    bool_or(COLUMNS(['shows_orders', 'shows_nbbo', 'shows_protections', 'assumes_dollars']))
FROM daily_venue
LEFT JOIN daily_logs USING (date, venue)
JOIN periods USING (date, venue)
GROUP BY period
ORDER BY period;
