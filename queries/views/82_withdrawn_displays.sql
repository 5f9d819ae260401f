-- One row per display: the orders that a firm showed together on one side of one instrument and withdrew,
-- each within three seconds of the one before. It does not matter which of the firm's MPIDs sent them.
CREATE OR REPLACE VIEW withdrawn_displays AS
-- An order that was moved away from the market was withdrawn then. What becomes of it afterward is no display.
WITH standing AS (
    SELECT o.*
    FROM withdrawn_orders o
    ANTI JOIN withdrawn_orders b ON b.date = o.date AND b.venue = o.venue AND b.order_id = o.replaces AND side_sign(o.side) * (o.price - b.price) < 0
),
marked AS (
    SELECT *, lag(pulled_ns) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY pulled_seq) AS before_ns,
        coalesce(pulled_ns - before_ns > 3e9 OR placed_ns > before_ns, true) AS fresh
    FROM standing
),
numbered AS (
    SELECT *, max(pulled_seq) FILTER (fresh) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY pulled_seq) AS display
    FROM marked
),
-- A replacement is the same interest again, and a token order beside large ones is no part of the show.
weighed AS (
    SELECT n.*, b.order_id IS NULL AS original,
        original AND 10 * n.qty >= max(n.qty) OVER (PARTITION BY n.date, n.venue, n.engine, n.display) AS counts
    FROM numbered n
    LEFT JOIN numbered b ON b.date = n.date AND b.venue = n.venue AND b.display = n.display AND b.order_id = n.replaces
)
SELECT date, venue, engine, display, firm, underlying, symbol, side, lean, arg_max(mpid, qty) AS mpid,
    count(*) FILTER (counts) AS orders, count(DISTINCT price) FILTER (counts) AS levels,
    sum(qty) FILTER (counts) AS shown, sum(pulled_qty) FILTER (counts) AS withdrawn,
    side_sign(side) * max(side_sign(side) * price) FILTER (counts) AS best_price,
    quantile_disc(placed_ns, 0.5) FILTER (counts) AS placed_ns, min(pulled_ns) FILTER (counts) AS first_pulled_ns, max(pulled_ns) FILTER (counts) AS pulled_ns,
    list({ns: placed_ns, event: book_event(venue, engine, seq, order_id, 'decoy')}) FILTER (counts)
        || list({ns: pulled_ns, event: book_event(venue, engine, pulled_seq, order_id, 'cancel')}) FILTER (counts) AS acts
FROM weighed
GROUP BY date, venue, engine, display, firm, underlying, symbol, side, lean
HAVING count(*) FILTER (counts) > 0;
