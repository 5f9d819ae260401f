-- ARM triggers and near misses by MPID and class, busiest first.
WITH tripped AS (
    SELECT date, venue, mpid, underlying, count(*) AS triggers, sum(volume)::BIGINT AS volume, median(overshoot) AS median_overshoot,
        sum(markout_1m) AS markout_1m, round(sum(seconds_out), 6) AS seconds_out
    FROM arm_triggers
    GROUP BY ALL
)
SELECT date, venue, mpid, underlying, coalesce(triggers, 0) AS triggers, coalesce(near_misses, 0) AS near_misses,
    coalesce(volume, 0) AS volume, median_overshoot, markout_1m, coalesce(seconds_out, 0) AS seconds_out
FROM tripped
FULL JOIN (SELECT date, venue, mpid, underlying, count(*) AS near_misses FROM arm_near_misses GROUP BY ALL) USING (date, venue, mpid, underlying)
ORDER BY date, venue, mpid, triggers DESC, near_misses DESC, underlying;
