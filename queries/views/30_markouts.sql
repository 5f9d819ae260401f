-- One row per fill and horizon: what the fill had gained a share by then, at the national midpoint.
CREATE OR REPLACE VIEW markouts AS
WITH horizons(horizon_ms) AS (VALUES (50), (1000), (15000), (60000), (300000)),
-- Quotes can share a time, and the last of them counts, so the key holds time and then seq.
quotes AS (
    SELECT date, venue, symbol, nbb, nbo, (epoch_ns(ts)::HUGEINT << 40) + seq AS moment
    FROM bbo
),
marks AS (
    SELECT f.*, horizon_ms, epoch_ns(f.ts) + horizon_ms::BIGINT * 1000000 AS due,
        -- A horizon past the close takes the last quote before it.
        (least(due + 1, epoch_ns(coalesce(d.ends, s.closes)) + coalesce(NOT d.complete, false)::INT)::HUGEINT << 40) AS moment,
        d.complete IS false AND due > epoch_ns(d.ends) AS still_to_come
    FROM fill_costs f
    JOIN sessions s USING (date, venue, engine)
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
    CROSS JOIN horizons
)
SELECT m.date, m.venue, m.engine, m.seq, m.ts, m.symbol, m.underlying, m.mpid, m.exec_id, m.liquidity, m.contra_origin,
    m.qty, m.horizon_ms,
    -- Quotes left over in a halt are no market.
    CASE WHEN NOT m.still_to_come AND h.seq IS NULL THEN m.direction * (midpoint(q.nbb, q.nbo) - m.price) END AS markout,
    markout * m.qty * m.multiplier AS markout_dollars
FROM marks m
ASOF LEFT JOIN quotes q ON q.date = m.date AND q.venue = m.venue AND q.symbol = m.symbol AND m.moment > q.moment
LEFT JOIN (FROM halts WHERE state = 'halted') h
    ON h.date = m.date AND h.venue = m.venue AND h.engine = m.engine AND h.underlying = m.underlying
    AND (m.moment >> 40) > epoch_ns(h.starts) AND (m.moment >> 40) <= epoch_ns(h.ends) + (h.next_state IS NULL)::INT;
