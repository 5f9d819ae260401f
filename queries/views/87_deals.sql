-- One row per trade between a resting and an incoming order, if the data has both. `maker` and `taker` are rows of deal_sides.
CREATE OR REPLACE VIEW deals AS
SELECT t.date, t.venue, t.engine, t.seq, t.ts, t.ns, t.symbol, t.underlying, t.trade_id, t.price, t.qty, t.lots, t.is_stock,
    m AS maker, t AS taker,
    (t.ns - m.entered_ns) / 1e9 AS rested_s,
    -- A firm may take an order in pieces, so its orders against it are added up. size_match is 1 if they equal it.
    sum(t.order_qty) OVER (PARTITION BY t.date, t.venue, m.order_id, t.firm) AS sought_qty,
    least(m.order_qty, sought_qty) / greatest(m.order_qty, sought_qty) AS size_match,
    -- Inside the spread an order is first in line, and nobody else can come between the two.
    coalesce(t.price > m.receipt_nbb, true) AND coalesce(t.price < m.receipt_nbo, true) AS inside
FROM deal_sides t
JOIN deal_sides m ON m.date = t.date AND m.venue = t.venue AND m.trade_id = t.trade_id AND m.symbol = t.symbol
WHERE t.liquidity = 'taker' AND m.liquidity = 'maker';
