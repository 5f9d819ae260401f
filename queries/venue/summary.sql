-- The venue's day in one row.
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
traded AS (SELECT date, venue, count(*) AS trades, sum(qty) AS volume, total(notional) AS notional FROM trades GROUP BY ALL),
entered AS (SELECT date, venue, count(*) AS orders FROM orders GROUP BY ALL)
SELECT date, venue, source, opens, closes, coalesce(instruments, 0) AS instruments, coalesce(orders, 0) AS orders,
    coalesce(t.trades, 0) AS trades, coalesce(volume, 0) AS volume, unit, if(t.trades IS NULL, 0, t.notional) AS notional,
    fee_schedule, note
FROM days
LEFT JOIN listed USING (date, venue)
LEFT JOIN traded t USING (date, venue)
LEFT JOIN entered USING (date, venue)
ORDER BY date, venue;
