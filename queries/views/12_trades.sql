-- One row per standing trade on the venue, whether the source shows one side of it or both.
CREATE OR REPLACE VIEW trades AS
WITH once AS (
    SELECT *, bool_or(hidden AND liquidity IS DISTINCT FROM 'taker') OVER (PARTITION BY date, venue, trade_id) AS any_hidden
    FROM fills
    WHERE liquidity IS DISTINCT FROM 'routed'
    -- An imported trade can have several fills on a side, so the side that came first is kept whole.
    QUALIFY side IS NOT DISTINCT FROM first_value(side) OVER (PARTITION BY date, venue, trade_id ORDER BY seq)
)
SELECT date, venue, engine, seq, ts, symbol, underlying, trade_id, price, qty,
    price::DECIMAL(38,6) * qty * multiplier AS notional,
    CASE liquidity WHEN 'taker' THEN side WHEN 'maker' THEN if(side = 'buy', 'sell', 'buy') END AS aggressor_side,
    any_hidden AS hidden, bid, ask, nbb, nbo, liquidity IS NOT DISTINCT FROM 'auction' AS auction, currency
FROM once
LEFT JOIN (SELECT date, venue, symbol, multiplier FROM instruments) USING (date, venue, symbol);
