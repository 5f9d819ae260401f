-- The venue's day in one row. `as_of` is set while it has not reached the close.
WITH days AS (
    SELECT date, venue, min(opens) AS opens, max(closes) AS closes, min(source) AS source, min(fee_schedule) AS fee_schedule,
        string_agg(DISTINCT note, ' ' ORDER BY note) AS note
    FROM sessions
    GROUP BY ALL
),
listed AS (
    SELECT date, venue, count(*) AS instruments, if(bool_and(product = 'stock'), 'shares', 'contracts') AS unit
    FROM instruments
    GROUP BY ALL
),
-- Some classes close late, and a served one can open early.
hours AS (
    SELECT date, venue, min(starts) FILTER (state = 'open') AS first_open, max(ends) FILTER (state = 'open') AS last_open,
        count(*) FILTER (state = 'halted') AS halts
    FROM phases
    GROUP BY ALL
),
unfinished AS (SELECT date, venue, max(ends) AS as_of FROM class_days WHERE NOT complete GROUP BY ALL),
traded AS (
    SELECT date, venue, count(*) AS trades, sum(qty) AS volume, sum(qty * auction::INT) AS auction_volume, total(notional) AS notional
    FROM trades
    GROUP BY ALL
),
routed AS (SELECT date, venue, sum(qty) AS routed_volume FROM fills WHERE liquidity = 'routed' GROUP BY ALL),
entered AS (SELECT date, venue, count(*) AS orders FROM orders GROUP BY ALL)
SELECT date, venue, source, least(opens, first_open) AS opens, greatest(closes, last_open) AS closes,
    coalesce(instruments, 0) AS instruments, coalesce(orders, 0) AS orders,
    coalesce(t.trades, 0) AS trades, coalesce(volume, 0) AS volume, unit, if(t.trades IS NULL, 0, t.notional) AS notional,
    fee_schedule, note, coalesce(auction_volume, 0) AS auction_volume, coalesce(routed_volume, 0) AS routed_volume,
    coalesce(halts, 0) AS halts, as_of
FROM days
LEFT JOIN listed USING (date, venue)
LEFT JOIN traded t USING (date, venue)
LEFT JOIN routed USING (date, venue)
LEFT JOIN hours USING (date, venue)
LEFT JOIN unfinished USING (date, venue)
LEFT JOIN entered USING (date, venue)
ORDER BY date, venue;
