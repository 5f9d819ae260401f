-- One row per member's order that was not filled in full on arrival. Makers' quotes are left out.
CREATE OR REPLACE VIEW unfilled_orders AS
WITH taken AS (
    -- As it happened: a later bust does not change who won.
    SELECT date, venue, engine, order_id, ts, sum(qty)::BIGINT AS taken_qty
    FROM executions
    WHERE action = 'trade' AND liquidity IN ('taker', 'routed')
    GROUP BY ALL
)
SELECT date, venue, engine, seq, ts, underlying, symbol, mpid, firm, order_id, side, price, qty - coalesce(taken_qty, 0) AS unfilled_qty,
    coalesce(instructions LIKE '%iso%', false) AS iso,
    coalesce(instructions LIKE '%post_only%' OR type LIKE '%peg' OR tif IN ('opg', 'aoc'), false) AS passive,
    epoch_ns(ts) - race_ns() - 1 AS before_race_ns, epoch_ns(ts) + 1000000000 AS second_later_ns
FROM (FROM singled_orders WHERE NOT entered_as_quote(entry))
LEFT JOIN taken USING (date, venue, engine, order_id, ts)
WHERE unfilled_qty > 0;
