-- What the ARM audit had to go on: fills counted, triggers recomputed and recorded, fills whose order is not in the data,
-- and what a capture leaves in doubt: triggers that only bounds account for, and findings that it cannot decide.
WITH seen AS (
    SELECT date, venue, mpid, underlying, 'counted' AS what FROM arm_engagement
    UNION ALL SELECT date, venue, mpid, underlying, 'recomputed' FROM arm_engagement WHERE trips
    UNION ALL SELECT date, venue, mpid, underlying, 'recorded' FROM arm_trips
    UNION ALL SELECT date, venue, mpid, underlying, 'bounded' FROM arm_trips WHERE fill.doubtful AND arm_explains(fill)
    UNION ALL SELECT date, venue, mpid, underlying, 'undecided' FROM arm_findings WHERE undecided
    UNION ALL SELECT date, venue, mpid, underlying, 'orphan' FROM executions ANTI JOIN orders USING (date, venue, order_id)
        WHERE action = 'trade' AND mpid IS NOT NULL
)
SELECT date, venue, mpid, underlying, count(*) FILTER (what = 'counted') AS fills, count(*) FILTER (what = 'recomputed') AS recomputed,
    count(*) FILTER (what = 'recorded') AS recorded, count(*) FILTER (what = 'orphan') AS fills_without_order,
    count(*) FILTER (what = 'bounded') AS bounded, count(*) FILTER (what = 'undecided') AS undecided
FROM seen
GROUP BY ALL
ORDER BY ALL;
