-- Races lost, by cause and by the gap to the winner. A bucket runs from the one before it up to and including `within_ns`.
WITH buckets AS (
    SELECT within_ns, lag(within_ns) OVER (ORDER BY within_ns) AS over_ns
    FROM unnest([10000, 100000, 250000, 500000, 1000000, 2500000, race_ns()]) bounds(within_ns)
),
-- Every race meets every bucket, so that the empty ones have a row too.
races AS (
    SELECT *, gap_ns <= within_ns AND (over_ns IS NULL OR gap_ns > over_ns) AS inside
    FROM daily_missed
    CROSS JOIN buckets
)
SELECT unnest(party), cause AS lost_to, within_ns, count(*) FILTER (inside) AS races_lost, sum(if(inside, qty, 0)) AS missed_qty,
    total(if(inside, notional, 0)) AS notional, if(races_lost = 0, 0, sum(missed_dollars) FILTER (inside)) AS missed_dollars
FROM races
JOIN parties USING (date, venue, mpid)
GROUP BY party, cause, within_ns
ORDER BY party, within_ns, cause;
