-- How the size shown at each price changed: before each chart (slice −1), and in each slice of it.
-- What is entered is later filled, canceled or still there, so adding these up rebuilds the book without following any order.
WITH traded AS (
    SELECT x.venue, x.engine, x.seq, x.ts, x.symbol, x.firm, x.order_id, x.side, o.price, -x.qty AS change
    FROM (SELECT * FROM executions SEMI JOIN case_panels USING (venue, symbol) WHERE action = 'trade') x
    JOIN orders o USING (venue, order_id)
), managed AS (
    -- A managed order is shown away from its limit, or nowhere, which is 0 here.
    SELECT r.*, coalesce(display_price, 0) AS shown, coalesce(lag(shown) OVER (PARTITION BY venue, order_id ORDER BY r.seq), o.price) AS was
    FROM (SELECT * FROM reprices SEMI JOIN case_panels USING (venue, symbol)) r
    JOIN orders o USING (venue, order_id)
), ended AS (
    SELECT * FROM traded
    UNION ALL
    SELECT venue, engine, seq, ts, symbol, firm, order_id, side, price, -qty FROM cancels
), option_changes AS (
    SELECT venue, engine, seq, ts, symbol, firm, side, price, qty AS change FROM orders
    UNION ALL
    SELECT venue, engine, seq, ts, symbol, firm, side, coalesce(last_shown, price), change
    FROM ended LEFT JOIN (SELECT venue, order_id, seq AS since, lead(seq) OVER (PARTITION BY venue, order_id ORDER BY seq) AS until, shown AS last_shown FROM managed) m
        USING (venue, order_id)
    WHERE m.since IS NULL OR seq > m.since AND (seq < m.until OR m.until IS NULL)
    UNION ALL
    -- What traded on arrival, before the order was first moved, left from its limit.
    SELECT venue, engine, seq, ts, symbol, firm, side, price, change
    FROM traded JOIN (SELECT venue, order_id, min(seq) AS since FROM managed GROUP BY ALL) USING (venue, order_id)
    WHERE seq < since
    UNION ALL
    SELECT venue, engine, seq, ts, symbol, firm, side, unnest([was, shown]), unnest([-qty, qty]) FROM managed
), stock_steps AS (
    -- A stock order displays what its last booking says, less the fills of that, and never more than it has open here.
    SELECT *, max(seq) FILTER (booked) OVER (PARTITION BY venue, order_id ORDER BY seq) AS booking
    FROM (
        SELECT venue, engine, seq, ts, symbol, firm, order_id, side, true AS booked, display_price, coalesce(displayed_qty, 0) AS lit, qty AS held FROM reprices
        UNION ALL SELECT venue, engine, seq, ts, symbol, firm, order_id, side, false, NULL, if(hidden, 0, -qty), -qty
        FROM executions WHERE action = 'trade' AND liquidity <> 'routed'
        UNION ALL SELECT venue, engine, seq, ts, symbol, firm, order_id, side, false, NULL, 0, -qty FROM cancels
        UNION ALL SELECT venue, engine, seq, ts, symbol, firm, order_id, side, false, NULL, 0, -qty FROM routes WHERE step = 'sent'
    )
    SEMI JOIN case_panels USING (venue, symbol)
    WHERE venue = 'pearl-equities'
), stock_displays AS (
    SELECT *, max(display_price) OVER since AS price, greatest(least(sum(lit) OVER since, sum(held) OVER since), 0)::BIGINT AS displayed
    FROM stock_steps
    WINDOW since AS (PARTITION BY venue, order_id, booking ORDER BY seq)
), changes AS (
    FROM option_changes WHERE venue <> 'pearl-equities'
    UNION ALL
    SELECT venue, engine, seq, ts, symbol, firm, side, unnest([old_price, price]), unnest([-old_size, displayed])
    FROM (SELECT *, lag(price) OVER life AS old_price, lag(displayed) OVER life AS old_size FROM stock_displays WINDOW life AS (PARTITION BY venue, order_id ORDER BY seq))
)
SELECT panel, side, price, if(epoch_ns(ts) < from_ns, -1, (epoch_ns(ts) - from_ns) // slice_ns) AS slice, sum(change) AS change,
    sum(change) FILTER (seq <= key_seq) AS by_key, sum(change) FILTER (seq <= key_seq AND c.firm = p.firm) AS own_by_key
FROM changes c JOIN case_panels p ON c.venue = p.venue AND c.engine = p.engine AND c.symbol = p.symbol AND epoch_ns(ts) <= to_ns
WHERE rebuilt AND price > 0
GROUP BY ALL;
