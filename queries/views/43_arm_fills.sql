-- Whether a row of arm_engagement accounts for a trigger that follows it.
CREATE OR REPLACE MACRO arm_explains(fill) AS fill.trips OR fill.doubtful AND fill.arm_level >= fill.threshold;

-- One row per recorded ARM trigger, with the member's last counted fill before it, if that was within the period.
-- Strays are the fills in that period which could not be counted. With no setting to go by, it is MEO's longest.
CREATE OR REPLACE VIEW arm_trips AS
SELECT t.date, t.venue, t.engine, t.seq, t.ts, t.mpid, t.firm, t.underlying, t.engine || '-' || t.seq AS id,
    t.value, t.threshold, t.period_ms, t.pulled_orders, t.pulled_qty,
    if(epoch_ns(t.ts) - epoch_ns(e.ts) < e.period_ms::BIGINT * 1000000, e, NULL) AS fill,
    (SELECT count(*) FROM arm_strays y
        WHERE y.date = t.date AND y.venue = t.venue AND y.engine = t.engine AND y.mpid = t.mpid AND coalesce(y.underlying, t.underlying) = t.underlying
        AND y.ts <= t.ts AND epoch_ns(t.ts) - epoch_ns(y.ts) < coalesce(e.period_ms, 15000)::BIGINT * 1000000) AS strays
FROM (
    SELECT *, arm_turn(imported, ts, seq, 2) AS turn FROM protections LEFT JOIN imported_engines USING (date, venue, engine)
    WHERE kind = 'arm' AND action = 'trigger'
) t
ASOF LEFT JOIN (FROM arm_engagement QUALIFY lead((date, venue, mpid, underlying, turn)) OVER (ORDER BY n) IS DISTINCT FROM (date, venue, mpid, underlying, turn)) e
    ON e.date = t.date AND e.venue = t.venue AND e.engine = t.engine AND e.mpid = t.mpid AND e.underlying = t.underlying AND t.turn > e.turn;

-- One row per ARM trigger and fill that counted toward it, as traded: a later bust does not undo a trigger.
CREATE OR REPLACE VIEW arm_fills AS
SELECT t.trigger_seq, e.* EXCLUDE (n, from_n, requoted_seq, trips, turn)
FROM (SELECT seq AS trigger_seq, fill.seq AS last_seq, unnest(range(fill.from_n, fill.n + 1)) AS n FROM arm_trips) t
JOIN arm_engagement e USING (n)
WHERE e.requoted_seq IS NULL OR e.requoted_seq > t.last_seq;
