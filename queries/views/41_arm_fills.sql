-- One row per ARM trigger and fill that counted toward it, as traded: a later bust does not undo a trigger.
CREATE OR REPLACE VIEW arm_fills AS
WITH trips AS (SELECT * FROM protections WHERE kind = 'arm' AND action = 'trigger'),
counted AS (
    -- A trigger empties the window, so a fill can only belong to the next one.
    SELECT t.seq AS trigger_seq, x.*
    FROM (SELECT * FROM executions WHERE action = 'trade' AND arm_added IS NOT NULL) x
    ASOF JOIN trips t
        ON t.date = x.date AND t.venue = x.venue AND t.mpid = x.mpid AND t.underlying = x.underlying AND x.seq < t.seq
    WHERE x.seq >= t.since_seq
),
-- Under reset-on-quote, quoting a side again took its earlier fills out of the count.
requotes AS (
    SELECT date, venue, mpid, symbol, side, seq
    FROM orders
    SEMI JOIN (SELECT date, venue FROM settings WHERE reset_on_quote) USING (date, venue)
    WHERE under_arm(tif, entry, instructions)
)
SELECT c.*
FROM counted c
ASOF LEFT JOIN requotes r
    ON r.date = c.date AND r.venue = c.venue AND r.mpid = c.mpid AND r.symbol = c.symbol AND r.side = c.side AND c.seq < r.seq
WHERE r.seq IS NULL OR r.seq > c.trigger_seq;
