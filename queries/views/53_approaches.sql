-- One row per order that was not filled in full on arrival, and quote that stood within the race window before it.
-- Makers' quotes are left out. The last row of an order is the market that it met.
CREATE OR REPLACE VIEW approaches AS
WITH taken AS (
    -- As it happened: a later bust does not change who won.
    SELECT date, venue, engine, order_id, ts, sum(qty)::BIGINT AS taken_qty
    FROM executions
    WHERE action = 'trade' AND liquidity IN ('taker', 'routed')
    GROUP BY ALL
),
unfilled AS MATERIALIZED (
    SELECT date, venue, engine, seq, ts, underlying, symbol, mpid, firm, order_id, side, price,
        coalesce(instructions LIKE '%iso%', false) AS iso, coalesce(instructions LIKE '%post_only%', false) OR type LIKE '%peg' OR tif IN ('opg', 'aoc') AS passive,
        qty - coalesce(taken_qty, 0) AS unfilled_qty, epoch_ns(ts) AS ns
    FROM (FROM orders WHERE NOT is_quote(entry) AND mpid IS NOT NULL) o
    LEFT JOIN taken USING (date, venue, engine, order_id, ts)
    WHERE unfilled_qty > 0 AND NOT EXISTS (
        FROM closed_spells c
        WHERE (c.date, c.venue, c.engine, c.underlying) = (o.date, o.venue, o.engine, o.underlying) AND o.seq BETWEEN from_seq AND until_seq
    )
),
wanted AS (SELECT *, unnest([ns - race_ns() - 1, ns + 1000000000]) AS due_ns FROM unfilled),
found AS MATERIALIZED (FROM quotes_at('wanted')),
windows AS MATERIALIZED (SELECT *, unnest(race_slices(ns - race_ns())) AS slice FROM unfilled),
shown AS (
    SELECT u.*, quote_seq, due_ns AS quote_ns, bid, bid_qty, ask, ask_qty, nbb, nbo
    FROM unfilled u
    JOIN found f ON f.date = u.date AND f.venue = u.venue AND f.engine = u.engine AND f.symbol = u.symbol AND f.due_ns = u.ns - race_ns() - 1
    WHERE quote_seq IS NOT NULL
    UNION ALL
    SELECT w.* EXCLUDE (slice), b.seq, epoch_ns(b.ts), bid, bid_qty, ask, ask_qty, nbb, nbo
    FROM (FROM bbo WHERE race_slice(epoch_ns(ts)) IN (SELECT slice FROM windows)) b
    JOIN windows w ON w.slice = race_slice(epoch_ns(b.ts)) AND w.date = b.date AND w.venue = b.venue AND w.engine = b.engine AND w.symbol = b.symbol
    WHERE b.seq < w.seq AND epoch_ns(b.ts) >= w.ns - race_ns()
)
SELECT s.* EXCLUDE (ns, quote_ns), s.ns - quote_ns AS gap_ns, f.mid AS mid_1s
FROM shown s
LEFT JOIN found f ON f.date = s.date AND f.venue = s.venue AND f.engine = s.engine AND f.symbol = s.symbol AND f.due_ns = s.ns + 1000000000;
