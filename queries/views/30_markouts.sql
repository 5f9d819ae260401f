-- What fills had gained at each horizon.

CREATE OR REPLACE MACRO horizons_ms() AS [50, 1000, 15000, 60000, 300000];

-- One row per series and time at which markouts or races need the quote. They share one pass over bbo.
CREATE OR REPLACE VIEW sought_quotes AS
WITH sought AS (
    SELECT date, venue, engine, underlying, symbol, epoch_ns(ts) + unnest(horizons_ms())::BIGINT * 1000000 AS due_ns FROM fills
    UNION ALL
    SELECT date, venue, engine, underlying, symbol, unnest([before_race_ns, second_later_ns]) FROM unfilled_orders
)
SELECT * EXCLUDE (underlying, nbb_qty, nbo_qty) FROM quotes_at('sought');

-- One row per fill and horizon: what the fill had gained a share by then, at the national midpoint.
CREATE OR REPLACE VIEW markouts AS
WITH due AS (
    SELECT f.*, multiplier, unnest(horizons_ms()) AS horizon_ms
    FROM fills f
    LEFT JOIN (SELECT date, venue, symbol, multiplier FROM instruments) USING (date, venue, symbol)
)
SELECT date, venue, engine, seq, ts, symbol, underlying, mpid, exec_id, liquidity, contra_origin, qty, horizon_ms,
    if(side = 'buy', mid - price, price - mid) AS markout, markout * qty * multiplier AS markout_dollars,
    display_of(liquidity_code, liquidity, hidden, price, due.nbb, due.nbo) AS display
FROM (SELECT *, epoch_ns(ts) + horizon_ms::BIGINT * 1000000 AS due_ns FROM due) due
LEFT JOIN sought_quotes USING (date, venue, engine, symbol, due_ns);
