-- One row per race that an MPID lost: what it missed, why, and by how long. The winner is not in it.
CREATE OR REPLACE VIEW daily_missed AS
-- A taker's races are read from the venue's published best price, so they tell nothing that the feed did not.
WITH offers AS (
    SELECT *, if(side = 'buy', 1, -1) AS direction, if(side = 'buy', ask, bid) AS far,
        if(far IS NOT NULL AND (price IS NULL OR direction * (price - far) >= 0), if(side = 'buy', ask_qty, bid_qty), 0) AS offered,
        -- Only an ISO may trade while another exchange has a better price.
        iso OR (far <> if(side = 'buy', nbo, nbb)) IS NOT true AS reachable
    FROM approaches
    WHERE passive IS NOT true
),
steps AS MATERIALIZED (
    SELECT *, lag({far: far, offered: offered, reachable: reachable, seq: quote_seq}) OVER (PARTITION BY date, venue, engine, seq ORDER BY quote_seq) AS was
    FROM offers
    QUALIFY was['offered'] + offered > 0
),
-- A command's trades come before the quote that it leaves.
takers AS (
    SELECT s.date, s.venue, s.engine, s.seq, s.quote_seq, bool_and(x.firm = s.firm) AS own
    FROM steps s
    JOIN executions x ON x.date = s.date AND x.venue = s.venue AND x.engine = s.engine AND x.symbol = s.symbol AND x.side = s.side
        AND epoch_ns(x.ts) = epoch_ns(s.ts) - s.gap_ns
    WHERE x.action = 'trade' AND x.liquidity = 'taker' AND x.seq > s.was.seq AND x.seq < s.quote_seq
    GROUP BY ALL
),
changes AS (
    SELECT s.*, if(t.seq IS NULL, 'quote_pulled', 'faster_taker') AS cause, CASE
        WHEN was.offered = 0 OR direction * (far - was.far) < 0 THEN -offered
        WHEN t.own OR NOT was.reachable THEN 0
        WHEN far = was.far THEN was.offered - offered
        WHEN t.seq IS NOT NULL THEN was.offered
        -- What is shown at the next price may be the same quote, moved.
        ELSE greatest(was.offered - offered, 0) END AS gone
    FROM steps s
    LEFT JOIN takers t USING (date, venue, engine, seq, quote_seq)
),
-- Going back from the order's arrival: how much more it would have got by coming just before each change.
-- Size that left and came back cancels out.
net AS (SELECT *, sum(gone) OVER (PARTITION BY date, venue, engine, seq ORDER BY quote_seq DESC) AS extra FROM changes),
lost AS (
    SELECT date, venue, mpid, ts, underlying, symbol, order_id, side, was.far AS price, cause, gap_ns,
        least(extra, unfilled_qty) - greatest(max(extra) OVER later, 0) AS qty, direction * (mid_1s - was.far) AS gain
    FROM net
    WINDOW later AS (PARTITION BY date, venue, engine, seq ORDER BY quote_seq DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    QUALIFY qty > 0
),
-- A maker's race: its order was hit, and its own message to take it away came just after.
hit AS MATERIALIZED (
    SELECT date, venue, engine, seq, ts, underlying, symbol, mpid, order_id, client_order_id, side, price, qty, unnest(race_slices(epoch_ns(ts))) AS slice
    FROM fills
    WHERE liquidity = 'maker' AND mpid IS NOT NULL
),
requotes AS (
    SELECT h.date, h.venue, h.engine, h.seq, o.seq AS attempt_seq, o.ts AS attempt_ts
    FROM orders o
    JOIN hit h ON h.slice = race_slice(epoch_ns(o.ts)) AND h.date = o.date AND h.venue = o.venue AND h.engine = o.engine
        AND h.symbol = o.symbol AND h.mpid = o.mpid AND h.side = o.side
    WHERE if(h.side = 'buy', o.price < h.price, o.price > h.price)
        AND (o.replaces = h.order_id OR o.entry = 'quote' OR o.entry = 'auto_replace' AND o.client_order_id = h.client_order_id)
),
-- If nothing was left to cancel, or a protection had tripped, the message was refused.
refusals AS (
    SELECT h.date, h.venue, h.engine, h.seq, r.seq, r.ts
    FROM rejects r
    JOIN hit h ON h.slice = race_slice(epoch_ns(r.ts)) AND h.date = r.date AND h.venue = r.venue AND h.engine = r.engine
        AND h.symbol = r.symbol AND h.mpid = r.mpid AND h.client_order_id = r.client_order_id
    WHERE coalesce(r.side, h.side) = h.side
        AND (request = 'cancel' OR request IN ('order', 'replace') AND if(h.side = 'buy', r.price < h.price, r.price > h.price))
),
withdrawals AS (
    SELECT h.date, h.venue, h.engine, h.seq, c.seq, c.ts
    FROM cancels c
    JOIN hit h USING (date, venue, engine, order_id)
    WHERE reason IN ('member', 'slap')
    UNION ALL
    SELECT h.date, h.venue, h.engine, h.seq, p.seq, p.ts
    FROM protections p
    JOIN hit h ON h.slice = race_slice(epoch_ns(p.ts)) AND h.date = p.date AND h.venue = p.venue AND h.engine = p.engine
        AND h.underlying = p.underlying AND h.mpid = p.mpid
    WHERE kind = 'mass_cancel' AND action = 'trigger'
),
late AS (
    SELECT date, venue, h.mpid, h.ts, h.underlying, h.symbol, order_id, side, price, 'late_cancel' AS cause,
        epoch_ns(attempt_ts) - epoch_ns(h.ts) AS gap_ns, h.qty, -markout AS gain
    FROM (
        SELECT date, venue, engine, seq, min(attempt_ts) AS attempt_ts
        FROM (FROM requotes UNION ALL FROM refusals UNION ALL FROM withdrawals)
        WHERE attempt_seq > seq
        GROUP BY ALL
    )
    JOIN (FROM hit WHERE slice = race_slice(epoch_ns(ts))) h USING (date, venue, engine, seq)
    LEFT JOIN (FROM markouts WHERE horizon_ms = 1000) USING (date, venue, engine, seq)
    WHERE gap_ns <= race_ns()
)
SELECT date, venue, mpid, ts, underlying, symbol, order_id, side, price, cause, gap_ns, qty::BIGINT AS qty,
    price::DECIMAL(38,6) * qty::BIGINT * multiplier AS notional, gain * qty::BIGINT * multiplier AS missed_dollars
FROM (FROM lost UNION ALL FROM late)
LEFT JOIN (SELECT date, venue, symbol, multiplier FROM instruments) USING (date, venue, symbol);
