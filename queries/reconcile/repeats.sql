-- Adds to `reports` the messages that an import passes over as repeats, but that no sender should have sent.

ALTER TABLE reports ADD n BIGINT;
ALTER TABLE reports ADD repeats VARCHAR;
ALTER TABLE reports ADD first_file VARCHAR;
ALTER TABLE reports ADD first_line BIGINT;

CREATE TABLE repeated AS
-- The same message twice on one session. A flagged resend, another hop, another
-- connection and another file are all ways in which a sound copy repeats itself.
WITH again AS (
    SELECT *, 'same' AS repeats, file AS first_file, first_value(line) OVER session AS first_line
    FROM sightings
    WHERE NOT resent AND exec IS NOT NULL
        -- This only spares the sort nearly every row.
        AND (action = 'bust' OR (copy, exec) IN (SELECT (copy, exec) FROM sightings GROUP BY copy, exec HAVING count(*) > 1))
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
            FROM reports r WHERE (r.copy, r.exec, r.action, r.symbol, r.side, r.price, r.qty) = (s.copy, s.exec, s.action, s.symbol, s.side, s.price, s.qty))
    ) s
    JOIN reports r ON (r.copy, r.exec, r.action, r.side) = (s.copy, s.exec, s.action, s.side)
        AND r.counterparty IS NOT DISTINCT FROM s.counterparty AND r.recipient IS NOT DISTINCT FROM s.recipient AND r.date = s.date
    WHERE s.n NOT IN (SELECT n FROM again)
    QUALIFY row_number() OVER (PARTITION BY s.n ORDER BY abs(epoch_ns(r.ts) - epoch_ns(s.ts)), r.line) = 1
)
SELECT * EXCLUDE (n, protocol, connection, resent, amends, cum_qty),
    -- What booking it would add. A bust or correction that is applied twice leaves the same fill.
    if(action = 'trade', if(side = 'buy', qty, -qty), 0) AS bought, bought * price::DECIMAL(38,6) AS paid
FROM (FROM again UNION ALL FROM altered);

-- A repeat is of the currency and the kind of order that its first report is.
INSERT INTO reports BY NAME
SELECT p.* REPLACE (coalesce(p.mpid, r.mpid) AS mpid), r.currency, r.entry, r.multiplier
FROM repeated p
LEFT JOIN (
    SELECT copy, file, line, symbol, min(mpid) AS mpid, min(currency) AS currency, min(entry) AS entry, min(multiplier) AS multiplier
    FROM reports WHERE line IN (SELECT first_line FROM repeated)
    GROUP BY ALL
) r ON (r.copy, r.file, r.line, r.symbol) = (p.copy, p.first_file, p.first_line, p.symbol);

UPDATE reports SET n = rowid;
