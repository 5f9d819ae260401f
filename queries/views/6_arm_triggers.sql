-- One row per ARM trigger: its cause, its cost, and how long the member was out of the class.
CREATE OR REPLACE VIEW arm_triggers AS
WITH triggers AS (SELECT * FROM protections WHERE kind = 'arm' AND action = 'trigger'),
causes AS (
    SELECT f.date, f.venue, f.engine, f.trigger_seq AS seq, count(*) AS fills, sum(f.qty)::BIGINT AS volume,
        count(DISTINCT f.symbol) AS series, min(f.ts) AS first_ts,
        total(m.markout_dollars) AS markout_1m
    FROM arm_fills f
    LEFT JOIN markouts m ON m.date = f.date AND m.venue = f.venue AND m.exec_id = f.exec_id AND m.horizon_ms = 60000
    GROUP BY ALL
),
-- A mass cancel can take over ARM's block, so a reset of either kind ends it.
resets AS (SELECT * FROM protections WHERE action = 'reset' AND kind IN ('arm', 'mass_cancel')),
quotes AS (
    SELECT date, venue, mpid, underlying, seq, ts
    FROM orders
    -- Nothing survives a purge, so the first order back replaces nothing.
    WHERE replaces IS NULL AND under_arm(tif, entry, instructions)
)
SELECT t.date, t.venue, t.engine, t.seq, t.ts, t.mpid, t.firm, t.underlying,
    t.threshold, t.period_ms, t.value AS level,
    c.fills, c.volume, c.series, (epoch_ns(t.ts) - epoch_ns(c.first_ts)) / 1e6 AS span_ms, c.markout_1m,
    t.pulled_orders, t.pulled_qty,
    r.ts AS reset_ts, (epoch_ns(r.ts) - epoch_ns(t.ts)) / 1e9 AS seconds_to_reset,
    q.ts AS requote_ts, (epoch_ns(coalesce(q.ts, s.closes)) - epoch_ns(t.ts)) / 1e9 AS seconds_out
FROM triggers t
JOIN sessions s USING (date, venue, engine)
LEFT JOIN causes c ON c.date = t.date AND c.venue = t.venue AND c.engine = t.engine AND c.seq = t.seq
ASOF LEFT JOIN resets r
    ON r.date = t.date AND r.venue = t.venue AND r.mpid = t.mpid AND r.underlying = t.underlying AND t.seq < r.seq
ASOF LEFT JOIN quotes q
    ON q.date = t.date AND q.venue = t.venue AND q.mpid = t.mpid AND q.underlying = t.underlying AND t.seq < q.seq;
