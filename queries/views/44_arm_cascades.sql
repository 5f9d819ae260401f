-- One row per ARM trigger, with the cascade that it is part of: a venue's triggers, each within a second of the one before.
CREATE OR REPLACE VIEW arm_cascades AS
WITH gaps AS (
    SELECT date, venue, engine, seq, ts, mpid, underlying, pulled_qty,
        coalesce(epoch_ns(ts) - lag(epoch_ns(ts)) OVER (PARTITION BY date, venue ORDER BY ts, engine, seq) > 1000000000, true) AS leads
    FROM protections
    WHERE kind = 'arm' AND action = 'trigger'
),
chained AS (SELECT *, max(ts) FILTER (leads) OVER (PARTITION BY date, venue ORDER BY ts, engine, seq) AS cascade_ts FROM gaps)
SELECT * EXCLUDE (leads), count(*) OVER whole AS cascade_triggers,
    count(DISTINCT mpid) OVER whole AS cascade_members, count(DISTINCT underlying) OVER whole AS cascade_classes
FROM chained
WINDOW whole AS (PARTITION BY date, venue, cascade_ts);
