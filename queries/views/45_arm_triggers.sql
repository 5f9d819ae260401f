-- One row per ARM trigger: its cause, its cost, and how long the member was out of the class.
CREATE OR REPLACE VIEW arm_triggers AS
WITH causes AS (
    SELECT f.date, f.venue, f.engine, f.trigger_seq AS seq, count(*) AS fills, sum(f.qty)::BIGINT AS volume,
        count(DISTINCT f.symbol) AS series, min(f.ts) AS first_ts,
        -- A busted fill has no markout, and cost nothing.
        total(if(m.exec_id IS NULL, 0, m.markout_dollars)) AS markout_1m
    FROM arm_fills f
    LEFT JOIN markouts m ON m.date = f.date AND m.venue = f.venue AND m.exec_id = f.exec_id AND m.horizon_ms = 60000
    GROUP BY ALL
),
-- Another purge can take over ARM's block, so the member's reset of any of them ends it.
-- The operator's release of ARM², which states the limit, does not.
resets AS (
    FROM protections
    WHERE action = 'reset' AND kind NOT IN ('ssp', 'slap') AND fix IS NULL AND NOT (kind = 'arm2_class' AND threshold IS NOT NULL)
),
quotes AS (
    SELECT date, venue, mpid, underlying, seq, ts
    FROM orders
    -- Nothing survives a purge, so the first order back replaces nothing.
    WHERE replaces IS NULL AND under_arm(tif, entry, instructions)
),
outages AS (
    SELECT t.*, r.seq AS reset_seq, r.ts AS reset_ts, q.ts AS requote_ts, coalesce(q.ts, d.ends, s.closes) AS back,
        t.fill.arm_least = t.fill.arm_level AND t.strays = 0 AS known
    FROM arm_trips t
    JOIN sessions s USING (date, venue, engine)
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
    ASOF LEFT JOIN resets r
        ON r.date = t.date AND r.venue = t.venue AND r.mpid = t.mpid AND r.underlying = t.underlying AND t.seq < r.seq
    ASOF LEFT JOIN quotes q
        ON q.date = t.date AND q.venue = t.venue AND q.mpid = t.mpid AND q.underlying = t.underlying AND t.seq < q.seq
),
halted AS (
    SELECT o.date, o.venue, o.engine, o.seq, sum(epoch_ns(least(o.back, h.ends)) - epoch_ns(greatest(o.ts, h.starts))) AS ns
    FROM outages o
    JOIN halts h USING (date, venue, engine, underlying)
    WHERE h.state = 'halted' AND h.starts < o.back AND h.ends > o.ts
    GROUP BY ALL
),
stock AS (SELECT date, venue, underlying, epoch_ns(ts) AS ns, arg_max(price, seq) AS price FROM underlying_prices GROUP BY ALL),
moves AS (
    SELECT o.date, o.venue, o.engine, o.seq, b.price AS underlying_before, t.price AS underlying_at,
        if(d.complete IS false AND epoch_ns(d.ends) < epoch_ns(o.ts) + 60000000000, NULL, a.price) AS underlying_after
    FROM arm_trips o
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
    ASOF LEFT JOIN stock b ON b.date = o.date AND b.venue = o.venue AND b.underlying = o.underlying AND epoch_ns(o.ts) - 15000000000 >= b.ns
    ASOF LEFT JOIN stock t ON t.date = o.date AND t.venue = o.venue AND t.underlying = o.underlying AND epoch_ns(o.ts) >= t.ns
    ASOF LEFT JOIN stock a ON a.date = o.date AND a.venue = o.venue AND a.underlying = o.underlying AND epoch_ns(o.ts) + 60000000000 >= a.ns
),
joined AS (
    SELECT o.date, o.venue, o.engine, o.seq, string_agg(DISTINCT p.kind, ' ' ORDER BY p.kind) AS kinds
    FROM outages o
    JOIN (FROM protections WHERE action = 'trigger' AND kind NOT IN ('arm', 'ssp', 'slap') AND fix IS NULL) p USING (date, venue, engine, mpid)
    WHERE coalesce(p.underlying, o.underlying) = o.underlying AND p.seq > o.seq AND p.seq < coalesce(o.reset_seq, p.seq + 1)
    GROUP BY ALL
)
SELECT date, venue, engine, seq, o.ts, o.mpid, o.firm, o.underlying,
    o.id, coalesce(o.threshold, o.fill.threshold) AS threshold, coalesce(o.period_ms, o.fill.period_ms) AS period_ms,
    o.fill.applies_to, o.fill.net, o.fill.reset_on_quote, coalesce(o.value, if(o.known, o.fill.arm_level, NULL)) AS level,
    level - coalesce(o.threshold, o.fill.threshold) AS overshoot, coalesce(arm_explains(o.fill), false) AS confirmed,
    c.fills, c.volume, c.series, (epoch_ns(o.ts) - epoch_ns(c.first_ts)) / 1e6 AS span_ms, c.markout_1m,
    o.pulled_orders, o.pulled_qty,
    o.reset_ts, seconds_between(o.ts, o.reset_ts) AS seconds_to_reset,
    -- Nobody is in a halted market, so that time is not the member's loss.
    o.requote_ts, (epoch_ns(o.back) - epoch_ns(o.ts) - coalesce(h.ns, 0)) / 1e9 AS seconds_out,
    coalesce(h.ns, 0) / 1e9 AS seconds_halted, j.kinds AS also_blocked_by,
    underlying_before, underlying_at, underlying_after,
    ratio(underlying_at - underlying_before, underlying_before) AS move_before, ratio(underlying_after - underlying_at, underlying_at) AS move_after,
    k.cascade_triggers, k.cascade_members, k.cascade_classes,
    o.fill.arm_least AS level_least, o.fill.arm_level AS level_most, o.strays, coalesce(o.fill.setting_assumed, false) AS setting_assumed
FROM outages o
LEFT JOIN causes c USING (date, venue, engine, seq)
LEFT JOIN halted h USING (date, venue, engine, seq)
JOIN moves USING (date, venue, engine, seq)
JOIN arm_cascades k USING (date, venue, engine, seq)
LEFT JOIN joined j USING (date, venue, engine, seq);
