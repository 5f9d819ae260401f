-- One row per unfilled order and quote that stood in the race window before it. An order's last row is the market that it met.
CREATE OR REPLACE VIEW approaches AS
WITH unfilled AS MATERIALIZED (
    FROM unfilled_orders o
    ANTI JOIN closed_spells c ON c.date = o.date AND c.venue = o.venue AND c.engine = o.engine AND c.underlying = o.underlying
        AND o.seq > c.from_seq AND o.seq < c.until_seq
),
found AS MATERIALIZED (FROM sought_quotes WHERE due_ns IN (SELECT unnest([before_race_ns, second_later_ns]) FROM unfilled)),
windows AS MATERIALIZED (SELECT *, unnest(race_slices(before_race_ns + 1)) AS slice FROM unfilled),
shown AS (
    SELECT u.*, quote_seq, due_ns AS quote_ns, bid, bid_qty, ask, ask_qty, nbb, nbo
    FROM unfilled u
    JOIN found f ON f.date = u.date AND f.venue = u.venue AND f.engine = u.engine AND f.symbol = u.symbol AND f.due_ns = u.before_race_ns
    WHERE quote_seq IS NOT NULL
    UNION ALL
    SELECT w.* EXCLUDE (slice), b.seq, epoch_ns(b.ts), bid, bid_qty, ask, ask_qty, nbb, nbo
    FROM (FROM bbo WHERE race_slice(epoch_ns(ts)) IN (SELECT slice FROM windows)) b
    JOIN windows w ON w.slice = race_slice(epoch_ns(b.ts)) AND w.date = b.date AND w.venue = b.venue AND w.engine = b.engine AND w.symbol = b.symbol
    WHERE b.seq < w.seq AND epoch_ns(b.ts) > w.before_race_ns
)
SELECT s.* EXCLUDE (before_race_ns, second_later_ns, quote_ns), epoch_ns(s.ts) - quote_ns AS gap_ns, f.mid AS mid_1s
FROM shown s
LEFT JOIN found f ON f.date = s.date AND f.venue = s.venue AND f.engine = s.engine AND f.symbol = s.symbol AND f.due_ns = s.second_later_ns;
