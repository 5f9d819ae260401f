-- What the ARM audit had to go on: fills counted, triggers recomputed and recorded, and fills whose order is not in the data.
WITH seen AS (
    SELECT date, venue, mpid, underlying, 'counted' AS what FROM arm_engagement
    UNION ALL SELECT date, venue, mpid, underlying, 'recomputed' FROM arm_engagement WHERE trips
    UNION ALL SELECT date, venue, mpid, underlying, 'recorded' FROM arm_trips
    UNION ALL SELECT date, venue, mpid, underlying, 'orphan' FROM executions ANTI JOIN orders USING (date, venue, order_id)
        WHERE action = 'trade' AND mpid IS NOT NULL
)
SELECT date, venue, mpid, underlying, count(*) FILTER (what = 'counted') AS fills, count(*) FILTER (what = 'recomputed') AS recomputed,
    count(*) FILTER (what = 'recorded') AS recorded, count(*) FILTER (what = 'orphan') AS fills_without_order
FROM seen
GROUP BY ALL
ORDER BY ALL;
