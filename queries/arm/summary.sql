-- ARM for each MPID that it covers: triggers, their cost and the time out of the market.
WITH covered AS (
    SELECT date, venue, mpid, firm FROM members WHERE role = 'market_maker' OR (date, venue, mpid) IN (
        SELECT (date, venue, mpid) FROM settings WHERE kind = 'arm' AND mpid IS NOT NULL)
    -- A log that never mentions protections does not show that there were no triggers.
    EXCEPT ALL
    SELECT date, venue, mpid, firm FROM members SEMI JOIN (FROM daily_logs WHERE NOT shows_protections) USING (date, venue)
),
triggered AS (
    SELECT date, venue, mpid, count(*) AS triggers, sum(volume) AS volume, sum(markout_1m) AS markout_1m,
        sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty,
        round(sum(seconds_out), 6) AS seconds_out, round(median(seconds_out), 6) AS median_seconds_out,
        round(median(seconds_to_reset), 6) AS median_seconds_to_reset, median(overshoot) AS median_overshoot,
        count(*) FILTER (fills = 1) AS one_fill_triggers, count(*) FILTER (markout_1m < 0) AS losing_triggers,
        count(*) FILTER (cascade_members > 1) AS shared_triggers, count(*) FILTER (NOT confirmed) AS unconfirmed_triggers,
        count(markout_1m) AS marked_triggers
    FROM arm_triggers
    GROUP BY ALL
),
held AS (
    SELECT date, venue, mpid, count(*) AS arm2_triggers FROM triggers WHERE kind IN ('arm2_class', 'arm2_firm') AND action = 'trigger'
    GROUP BY ALL
)
SELECT date, venue, mpid, firm, coalesce(triggers, 0) AS triggers, coalesce(volume, 0) AS volume, markout_1m,
    coalesce(pulled_orders, 0) AS pulled_orders, coalesce(pulled_qty, 0) AS pulled_qty,
    coalesce(seconds_out, 0) AS seconds_out, median_seconds_out, coalesce(arm2_triggers, 0) AS arm2_triggers,
    median_seconds_to_reset, median_overshoot, coalesce(near_misses, 0) AS near_misses,
    coalesce(one_fill_triggers, 0) AS one_fill_triggers, coalesce(losing_triggers, 0) AS losing_triggers,
    coalesce(shared_triggers, 0) AS shared_triggers, coalesce(unconfirmed_triggers, 0) AS unconfirmed_triggers,
    coalesce(marked_triggers, 0) AS marked_triggers
FROM covered
LEFT JOIN (SELECT date, venue, mpid, count(*) AS near_misses FROM arm_near_misses GROUP BY ALL) USING (date, venue, mpid)
LEFT JOIN triggered USING (date, venue, mpid)
LEFT JOIN held USING (date, venue, mpid)
ORDER BY date, venue, mpid;
