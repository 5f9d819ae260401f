-- Trades matched by Nacre whose sides disagree, as traded or as they stand after busts and corrections. A sound lake has none.
WITH sides AS (
    SELECT date, venue, engine, trade_id, side, qty, price, liquidity, 'traded' AS stage FROM executions WHERE action = 'trade'
    UNION ALL
    SELECT date, venue, engine, trade_id, side, qty, price, liquidity, 'amended' FROM fills
    SEMI JOIN amendments USING (date, venue, trade_id)
)
SELECT date, venue, trade_id, stage, count(*) AS sides
FROM sides
SEMI JOIN (SELECT date, venue, engine FROM sessions WHERE source <> 'imported') USING (date, venue, engine)
GROUP BY ALL
-- The other side of a routed fill is on another exchange.
HAVING NOT if(bool_or(liquidity = 'routed'), count(*) = 1,
    count(*) = 2 AND min(side) <> max(side) AND min(qty) = max(qty) AND min(price) = max(price)
    AND (min(liquidity), max(liquidity)) IN (('maker', 'taker'), ('auction', 'auction')))
ORDER BY ALL;
