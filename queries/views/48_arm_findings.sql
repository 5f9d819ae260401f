-- One row per ARM trigger that the engine missed, should not have fired, or recorded with the wrong figures.
-- It is undecided if what a capture lacks could account for it.
CREATE OR REPLACE VIEW arm_findings AS
WITH recorded AS (
    -- One fill answers for one trigger.
    SELECT *, arm_explains(fill) IS true AND row_number() OVER (PARTITION BY fill.n ORDER BY seq) = 1 AS due FROM arm_trips
),
-- Where the weights are in doubt, a trigger is due once even the least of them reach the limit.
certain AS (
    SELECT *, arm_least >= threshold AS reached FROM arm_engagement WHERE doubtful
    QUALIFY reached AND NOT (from_n < n AND lag(reached) OVER (ORDER BY n))
)
SELECT date, venue, mpid, underlying, ts, 'missed' AS finding, NULL AS id, exec_id, arm_least AS level, threshold, period_ms,
    NULL AS recorded_level, NULL AS recorded_threshold, setting_assumed AS undecided
FROM (FROM arm_engagement WHERE trips UNION ALL BY NAME FROM certain) e
ANTI JOIN recorded r ON r.fill.n = e.n
-- An MPID that trades with itself trips after the second side.
ANTI JOIN recorded s ON s.fill.n = e.n + 1 AND s.fill.trade_id = e.trade_id AND e.doubtful
UNION ALL
SELECT date, venue, mpid, underlying, ts, if(due, 'misstated', 'unwarranted'), id, fill.exec_id,
    if(fill.trips AND NOT due, 0, coalesce(fill.arm_level, 0)), fill.threshold, fill.period_ms, value, threshold,
    strays > 0 OR coalesce(fill.setting_assumed, late.date IS NOT NULL)
FROM recorded
LEFT JOIN (
    SELECT date, venue, engine FROM imported_engines
    EXCEPT SELECT date, venue, engine FROM settings WHERE kind = 'arm' AND mpid IS NULL
) late USING (date, venue, engine)
-- The two levels may be rounded differently in the last place.
WHERE NOT due OR abs(value - fill.arm_level) > 0.000001 OR threshold <> fill.threshold OR period_ms <> fill.period_ms;
