-- Each ARM trigger that the engine missed, should not have fired, or recorded with the wrong figures. No rows is a pass.
WITH recorded AS (
    -- One fill answers for one trigger.
    SELECT *, fill.trips IS true AND row_number() OVER (PARTITION BY fill.n ORDER BY seq) = 1 AS due FROM arm_trips
)
SELECT date, venue, mpid, underlying, ts, 'missed' AS finding, NULL AS id, exec_id, arm_level AS level, threshold, period_ms,
    NULL AS recorded_level, NULL AS recorded_threshold
FROM arm_engagement e
ANTI JOIN recorded r ON r.fill.n = e.n
WHERE trips
UNION ALL
SELECT date, venue, mpid, underlying, ts, if(due, 'misstated', 'unwarranted'), id, fill.exec_id,
    if(fill.trips AND NOT due, 0, coalesce(fill.arm_level, 0)), fill.threshold, fill.period_ms, value, threshold
FROM recorded
-- The two levels may be rounded differently in the last place.
WHERE NOT due OR abs(value - fill.arm_level) > 0.000001 OR threshold <> fill.threshold OR period_ms <> fill.period_ms
ORDER BY date, venue, ts, mpid, underlying, finding, id;
