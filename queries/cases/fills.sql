-- The trades on a chart, each once: those cited, then for each slice, price and side the firm's others, and everyone else's.
WITH sides AS (
    SELECT panel, x.trade_id, epoch_ns(x.ts) AS ns, (epoch_ns(x.ts) - from_ns) // slice_ns AS slice, x.side, x.price, x.qty, x.mpid, e.role,
        coalesce(x.firm = p.firm, false) AS own
    FROM executions x
    JOIN case_panels p ON x.venue = p.venue AND x.symbol = p.symbol AND epoch_ns(x.ts) BETWEEN from_ns AND to_ns
    LEFT JOIN case_evidence e ON e.episode = p.episode AND e.venue = x.venue AND e.engine = x.engine AND e.seq = x.seq
    WHERE x.action = 'trade'
    QUALIFY row_number() OVER (PARTITION BY panel, x.trade_id ORDER BY e.role IS NULL, own DESC, x.liquidity = 'maker', x.seq, e.place) = 1
)
SELECT panel, min(ns) AS ns, side, price, sum(qty) AS qty, count(*) AS fills, min(mpid) AS mpid, role, own
FROM sides
GROUP BY panel, slice, side, price, role, own
QUALIFY row_number() OVER (PARTITION BY panel ORDER BY role IS NULL, own DESC, sum(qty) DESC, slice, price, side) <= 500
ORDER BY panel, role IS NOT NULL, own, ns, price, side;
