-- Adds to `reports` the messages that an import passes over as repeats, but that no sender should have sent.

-- A file's own reports take their CumQty from the messages.
CREATE TABLE recorded AS
SELECT r.*, s.cum_qty, NULL::VARCHAR AS repeats, NULL::VARCHAR AS first_file, NULL::BIGINT AS first_line
FROM reports r
LEFT JOIN (SELECT copy, file, line, exec, max(cum_qty) AS cum_qty FROM sightings GROUP BY ALL) s USING (copy, file, line, exec);

CREATE TABLE repeated AS
-- The same message twice on one session. A flagged resend, another hop, another
-- connection and another file are all ways in which a sound copy repeats itself.
WITH again AS (
    SELECT *, 'same' AS repeats, file AS first_file, first_value(line) OVER session AS first_line
    FROM sightings
    WHERE NOT resent AND exec IS NOT NULL
    WINDOW session AS (
        PARTITION BY copy, file, connection, counterparty, recipient, date, action, symbol, side, "order", client_ref,
            -- A fill can be busted only once, whatever the ExecID.
            if(action = 'bust', coalesce(amends, trade, exec), exec), if(action = 'bust', NULL, (price, qty))
        ORDER BY n)
    QUALIFY row_number() OVER session > 1
),
-- An ExecID that comes again with other terms is wrong even as a resend, since the two cannot both be booked.
altered AS (
    SELECT s.*, 'altered' AS repeats, r.file AS first_file, r.line AS first_line
    FROM (
        FROM sightings s WHERE action = 'trade' AND NOT EXISTS (
            FROM recorded r WHERE (r.copy, r.exec, r.action, r.symbol, r.side, r.price, r.qty) = (s.copy, s.exec, s.action, s.symbol, s.side, s.price, s.qty))
    ) s
    JOIN recorded r ON (r.copy, r.exec, r.action, r.side) = (s.copy, s.exec, s.action, s.side)
        AND r.counterparty IS NOT DISTINCT FROM s.counterparty AND r.recipient IS NOT DISTINCT FROM s.recipient AND r.date = s.date
    WHERE s.n NOT IN (SELECT n FROM again)
    QUALIFY row_number() OVER (PARTITION BY s.n ORDER BY abs(epoch_ns(r.ts) - epoch_ns(s.ts)), r.line) = 1
)
SELECT * EXCLUDE (n, protocol, connection, resent, amends),
    -- What booking it would add. A bust or correction that is applied twice leaves the same fill.
    if(action = 'trade', if(side = 'buy', qty, -qty), 0) AS bought, bought * price::DECIMAL(38,6) AS paid
FROM (FROM again UNION ALL FROM altered);

CREATE OR REPLACE TABLE reports AS
WITH every AS (
    FROM recorded
    UNION ALL BY NAME
    -- A repeat is of the day, the currency and the kind of order that its first report is.
    SELECT p.* REPLACE (coalesce(r.date, p.date) AS date, coalesce(p.mpid, r.mpid) AS mpid), r.currency, r.entry, r.multiplier
    FROM repeated p
    LEFT JOIN (SELECT DISTINCT ON (copy, file, line, action, symbol) * FROM recorded ORDER BY ALL) r
        ON (r.copy, r.file, r.line, r.action) = (p.copy, p.first_file, p.first_line, p.action) AND r.symbol = p.symbol
)
SELECT row_number() OVER (ORDER BY copy, date, ts, file, line, exec, symbol, side) AS n, * FROM every;
