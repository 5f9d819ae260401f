-- One row per fill and horizon: what the fill had gained a share by then, at the national midpoint.
CREATE OR REPLACE VIEW markouts AS
WITH horizons(horizon_ms) AS (VALUES (50), (1000), (15000), (60000), (300000)),
-- Quotes can share a time, and the last of them counts, so the key holds time and then seq.
quotes AS (
    SELECT date, venue, symbol, nbb, nbo, (epoch_ns(ts)::HUGEINT << 40) + seq AS moment
    FROM bbo
),
marks AS (
    SELECT f.*, horizon_ms,
        -- A horizon past the close takes the last quote before it.
        (least(epoch_ns(f.ts) + horizon_ms::BIGINT * 1000000 + 1, epoch_ns(s.closes))::HUGEINT << 40) AS moment
    FROM fill_costs f
    JOIN sessions s USING (date, venue, engine)
    CROSS JOIN horizons
)
SELECT m.date, m.venue, m.engine, m.seq, m.ts, m.symbol, m.underlying, m.mpid, m.exec_id, m.liquidity, m.contra_origin,
    m.qty, m.horizon_ms,
    m.direction * (midpoint(q.nbb, q.nbo) - m.price) AS markout,
    markout * m.qty * m.multiplier AS markout_dollars
FROM marks m
ASOF LEFT JOIN quotes q ON q.date = m.date AND q.venue = m.venue AND q.symbol = m.symbol AND m.moment > q.moment;
