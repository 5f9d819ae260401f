-- One row per MPID and ARM² limit over it: the closest that the day came to the limit.
CREATE OR REPLACE VIEW arm2_headroom AS
WITH trips AS (SELECT date, venue, engine, seq, ts, mpid, firm, underlying FROM protections WHERE kind = 'arm' AND action = 'trigger'),
changes AS (
    SELECT date, venue, engine, seq, ts, mpid, underlying, if(action = 'set', {allowed: threshold::BIGINT, period_ms: period_ms}, NULL) AS setting
    FROM settings
    WHERE kind = 'arm2_class'
),
-- An ARM² trigger empties its count.
holds AS (FROM protections WHERE kind IN ('arm2_class', 'arm2_firm') AND action = 'trigger'),
in_class AS (
    SELECT t.*, coalesce(c.setting, d.setting) AS s, h.seq AS held_seq
    FROM trips t
    ASOF LEFT JOIN changes c ON c.date = t.date AND c.venue = t.venue AND c.mpid = t.mpid AND c.underlying = t.underlying AND t.seq > c.seq
    ASOF LEFT JOIN (FROM changes WHERE underlying IS NULL) d
        ON d.date = t.date AND d.venue = t.venue AND d.engine = t.engine AND d.mpid = t.mpid AND t.seq > d.seq
    ASOF LEFT JOIN (FROM holds WHERE kind = 'arm2_class') h
        ON h.date = t.date AND h.venue = t.venue AND h.mpid = t.mpid AND h.underlying = t.underlying AND t.seq > h.seq
),
firms AS (
    SELECT DISTINCT date, venue, mpid, firm, arm2_classes AS allowed, arm2_period_ms AS period_ms FROM members WHERE arm2_classes IS NOT NULL
),
in_firm AS (
    SELECT t.*, f.allowed, f.period_ms, h.ts AS held_ts
    FROM trips t
    JOIN firms f USING (date, venue, mpid)
    ASOF LEFT JOIN (SELECT DISTINCT date, venue, firm, ts FROM holds WHERE kind = 'arm2_firm') h
        ON h.date = t.date AND h.venue = t.venue AND h.firm = t.firm AND t.ts > h.ts
),
firm_counts AS (
    SELECT date, venue, firm, ts, count(DISTINCT underlying) OVER (
        PARTITION BY date, venue, firm, held_ts ORDER BY epoch_ns(ts) RANGE period_ms::BIGINT * 1000000 - 1 PRECEDING) AS peak
    FROM in_firm
),
counts AS (
    SELECT date, venue, mpid, 'arm2_class' AS kind, underlying, s.allowed, s.period_ms, ts, count(*) OVER (
        PARTITION BY date, venue, mpid, underlying, held_seq ORDER BY epoch_ns(ts) RANGE coalesce(s.period_ms, 1)::BIGINT * 1000000 - 1 PRECEDING) AS peak
    FROM in_class
    QUALIFY s IS NOT NULL
    -- A limit that no trigger counted toward has all its room.
    UNION ALL
    SELECT date, venue, mpid, 'arm2_class', underlying, unnest(last(setting ORDER BY ts, seq) FILTER (setting IS NOT NULL)), NULL, 0
    FROM changes
    GROUP BY date, venue, mpid, underlying
    HAVING count(setting) > 0
    UNION ALL
    SELECT date, venue, mpid, 'arm2_firm', NULL, allowed, period_ms, ts, coalesce(peak, 0)
    FROM firms
    LEFT JOIN firm_counts USING (date, venue, firm)
)
SELECT date, venue, mpid, kind, underlying, allowed AS arm2_limit, period_ms, peak AS arm2_peak, greatest(allowed - peak, 0) AS headroom, ts
FROM counts
-- An MPID's default is shown by the classes that tripped under it, if any did.
QUALIFY row_number() OVER (PARTITION BY date, venue, mpid, kind, underlying ORDER BY peak = 0, allowed - peak, ts) = 1
    AND (kind = 'arm2_firm' OR underlying IS NOT NULL OR max(peak) OVER (PARTITION BY date, venue, mpid, kind) = 0);
