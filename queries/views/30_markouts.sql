-- One row per fill and horizon: what the fill had gained a share by then, at the national midpoint.
CREATE OR REPLACE VIEW markouts AS
WITH due AS NOT MATERIALIZED (
    SELECT f.*, multiplier, horizon_ms, epoch_ns(f.ts) + horizon_ms::BIGINT * 1000000 AS due_ns
    FROM fills f
    LEFT JOIN (SELECT date, venue, symbol, multiplier FROM instruments) USING (date, venue, symbol)
    CROSS JOIN (VALUES (50), (1000), (15000), (60000), (300000)) horizons(horizon_ms)
)
SELECT date, venue, engine, seq, ts, symbol, due.underlying, mpid, exec_id, liquidity, contra_origin, qty, horizon_ms,
    if(side = 'buy', mid - price, price - mid) AS markout, markout * qty * multiplier AS markout_dollars
FROM due
LEFT JOIN quotes_at('due') USING (date, venue, engine, symbol, due_ns);
