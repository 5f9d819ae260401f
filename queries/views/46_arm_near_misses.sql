-- One row per near miss: a run of fills that each left the engagement at 80% of the limit or more, and ended with no trigger.
CREATE OR REPLACE VIEW arm_near_misses AS
WITH marked AS (
    SELECT *, arm_level >= 0.8 * threshold AS near, from_n < n AND lag(near) OVER (ORDER BY n) AS continues
    FROM arm_engagement
    WHERE NOT doubtful
),
runs AS (SELECT *, max(if(continues, 0, n)) OVER (ORDER BY n) AS run FROM marked WHERE near OR trips)
SELECT date, venue, engine, seq, ts, mpid, firm, underlying, arm_level AS level, threshold, period_ms, threshold - arm_level AS points_left
FROM runs
QUALIFY NOT bool_or(trips) OVER (PARTITION BY run) AND row_number() OVER (PARTITION BY run ORDER BY arm_level / threshold DESC, n) = 1;
