-- What the realism queries measure: each stock, and each options class's underlying, over its session.
-- `levels` is how deep into the book to look, or null for all of it. The report swaps this view for
-- one that gives both sides the same hours and depth.
CREATE OR REPLACE VIEW realism_subjects AS
SELECT row_number() OVER (ORDER BY date, venue, engine, underlying) AS subject, date, venue, engine, underlying, is_stock,
    epoch_ns(opens) AS opens_ns, epoch_ns(least(closes, ends)) AS closes_ns, NULL::INT AS levels
FROM (SELECT date, venue, engine, underlying, bool_and(product = 'stock') AS is_stock FROM instruments GROUP BY ALL)
JOIN sessions USING (date, venue, engine)
LEFT JOIN class_days USING (date, venue, engine, underlying);

-- A stock's order flow as LOBSTER would record it at full depth: an `add` for what comes to rest on display, a `cancel`,
-- and a `fill` of the resting side. A replacement is a cancel and an add, but one that only lowers the size is
-- `reduced`, which LOBSTER shows as a cancel alone, and the order keeps its first id.
CREATE OR REPLACE VIEW realism_flow AS
WITH RECURSIVE stocks AS MATERIALIZED (SELECT subject, date, venue, engine, underlying FROM realism_subjects WHERE is_stock),
entered AS MATERIALIZED (SELECT subject, seq, ts, order_id, side, price, qty, type, tif, instructions, routing, replaces FROM orders JOIN stocks USING (date, venue, engine, underlying)),
pulled AS MATERIALIZED (SELECT subject, seq, ts, order_id, side, price, qty, reason FROM cancels JOIN stocks USING (date, venue, engine, underlying)),
filled AS MATERIALIZED (
    SELECT subject, seq, ts, order_id, side, price, qty, liquidity, coalesce(hidden, false) AS hidden
    FROM executions JOIN stocks USING (date, venue, engine, underlying)
    WHERE action = 'trade'
),
arrivals AS MATERIALIZED (
    SELECT o.*, o.qty - coalesce(t.qty, 0) AS rests,
        o.type = 'limit' AND o.tif IN ('day', 'gtc') AND coalesce(o.instructions, '') NOT LIKE '%hidden%' AND rests > 0 AND refused.ts IS NULL
            AND o.routing IS DISTINCT FROM 'primary_auction' AS shown,
        coalesce(old.price = o.price AND old.qty > o.qty, false) AS reduced
    FROM entered o
    LEFT JOIN (SELECT subject, order_id, sum(qty) AS qty FROM filled WHERE liquidity IN ('taker', 'routed') GROUP BY ALL) t USING (subject, order_id)
    LEFT JOIN (SELECT DISTINCT subject, order_id, ts FROM pulled WHERE reason NOT IN ('member', 'replaced')) refused
        ON refused.subject = o.subject AND refused.order_id = o.order_id AND refused.ts = o.ts
    LEFT JOIN (FROM pulled WHERE reason = 'replaced') old ON old.subject = o.subject AND old.order_id = o.replaces
),
unshown AS MATERIALIZED (SELECT subject, order_id FROM arrivals WHERE NOT shown),
reductions AS MATERIALIZED (SELECT subject, order_id, replaces FROM arrivals WHERE reduced),
lineage AS (
    SELECT subject, order_id, replaces AS first_id FROM reductions r ANTI JOIN reductions earlier ON earlier.subject = r.subject AND earlier.order_id = r.replaces
    UNION ALL
    SELECT r.subject, r.order_id, first_id FROM lineage l JOIN reductions r ON r.subject = l.subject AND r.replaces = l.order_id
),
events AS (
    SELECT subject, seq, epoch_ns(ts) AS ns, if(reduced, 'reduced', 'add') AS kind, order_id, side, price, rests::BIGINT AS qty, false AS hidden
    FROM arrivals WHERE shown
    UNION ALL
    SELECT subject, seq, epoch_ns(ts), 'cancel', order_id, side, price, qty, false
    FROM pulled ANTI JOIN unshown USING (subject, order_id)
    WHERE reason NOT IN ('expired', 'carried_over')
    UNION ALL
    SELECT subject, seq, epoch_ns(ts), if(liquidity = 'maker', 'fill', 'cross'), order_id, side, price, qty, hidden OR u.subject IS NOT NULL
    FROM filled LEFT JOIN unshown u USING (subject, order_id)
    WHERE liquidity IN ('maker', 'auction')
)
SELECT e.* REPLACE (coalesce(first_id, e.order_id) AS order_id) FROM events e LEFT JOIN lineage USING (subject, order_id);

-- The part of that flow which a file of the subject's hours and depth would hold.
CREATE OR REPLACE VIEW realism_seen AS
WITH flow AS MATERIALIZED (SELECT f.*, opens_ns, closes_ns, levels FROM realism_flow f JOIN realism_subjects USING (subject)),
-- An order leaves the level at which it rested, whatever price it trades at.
changes AS (
    SELECT f.subject, f.seq, f.side, o.price, if(f.kind IN ('add', 'reduced'), f.qty, -f.qty) AS change
    FROM flow f
    JOIN (FROM flow WHERE kind = 'add') o USING (subject, order_id)
    WHERE f.levels IS NOT NULL
),
turns AS (
    SELECT *, sum(change) OVER (PARTITION BY subject, side, price ORDER BY seq) AS resting, max(seq) OVER (PARTITION BY subject) AS last_seq
    FROM changes
    QUALIFY resting IN (0, change)
),
spells AS (
    SELECT subject, side, price, seq AS from_seq, lead(seq, 1, last_seq) OVER (PARTITION BY subject, side, price ORDER BY seq) AS to_seq
    FROM turns
    QUALIFY resting > 0
),
-- Blocks of 256 events keep each event from being compared with the whole day's spells.
too_deep AS (
    SELECT f.subject, f.seq
    FROM flow f
    JOIN (SELECT *, unnest(range(from_seq >> 8, (to_seq >> 8) + 1)) AS block FROM spells) s
        ON s.subject = f.subject AND s.side = f.side AND s.block = f.seq >> 8
        AND f.seq BETWEEN s.from_seq AND s.to_seq AND if(f.side = 'buy', s.price > f.price, s.price < f.price)
    WHERE f.kind IN ('add', 'cancel')
    GROUP BY f.subject, f.seq, f.levels
    HAVING count(*) >= f.levels
)
SELECT * EXCLUDE (opens_ns, closes_ns, levels), (ns - opens_ns) // 1000000000 AS second
FROM flow ANTI JOIN too_deep USING (subject, seq)
WHERE kind IN ('add', 'cancel', 'fill') AND ns >= opens_ns AND ns < closes_ns;

-- Each displayed order that was seen to arrive. `behind` is its distance from the best price on its side,
-- and negative if it set a new one. The times are in seconds.
CREATE OR REPLACE VIEW realism_orders AS
WITH seen AS MATERIALIZED (FROM realism_seen),
tops AS (SELECT subject, seq, bid, ask FROM bbo JOIN (FROM realism_subjects WHERE is_stock) USING (date, venue, engine, underlying)),
fates AS (
    SELECT subject, order_id, min(ns) FILTER (kind = 'cancel') AS cancel_ns, min(ns) FILTER (kind = 'fill') AS fill_ns
    FROM seen
    GROUP BY ALL
)
SELECT o.subject, o.qty, if(o.side = 'buy', t.bid - o.price, o.price - t.ask) AS behind,
    (o.ns - lag(o.ns) OVER (PARTITION BY o.subject ORDER BY o.seq)) / 1e9 AS gap,
    (cancel_ns - o.ns) / 1e9 AS to_cancel, (fill_ns - o.ns) / 1e9 AS to_fill
FROM (FROM seen WHERE kind = 'add') o
ASOF LEFT JOIN tops t ON t.subject = o.subject AND o.seq > t.seq
LEFT JOIN fates f ON f.subject = o.subject AND f.order_id = o.order_id;
