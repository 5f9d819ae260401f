-- Pairs each report of copy 1 with at most one of copy 2, by the surest key first.
CREATE TABLE pairs (one BIGINT, other BIGINT);

CREATE VIEW unpaired AS
FROM reports WHERE repeats IS NULL AND n NOT IN (SELECT one FROM pairs UNION ALL SELECT other FROM pairs);

-- Reports that share a key pair off in order of time. No `id`, no pair.
CREATE MACRO pairs_on(id, terms) AS TABLE
WITH keyed AS (
    SELECT copy, n, (date, id, terms) AS key, row_number() OVER (PARTITION BY copy, date, id, terms ORDER BY ts, line) AS nth
    FROM unpaired WHERE id IS NOT NULL
)
SELECT a.n, b.n FROM keyed a JOIN keyed b ON a.key = b.key AND a.nth = b.nth AND a.copy = 1 AND b.copy = 2;

-- An ExecID alone is not enough: legs share one, and many senders count from 1.
INSERT INTO pairs FROM pairs_on(exec, (mpid, action, symbol, side, price, qty, counterparty));
INSERT INTO pairs FROM pairs_on(exec, (mpid, action, symbol, side, price, qty));
INSERT INTO pairs FROM pairs_on(exec, (mpid, action, symbol, side));
INSERT INTO pairs FROM pairs_on(exec, (action, symbol, side, qty));
INSERT INTO pairs FROM pairs_on(exec, (mpid, action = 'trade'));

-- What is left may be a paired report over again, under a new ExecID. A sweep's fills
-- can agree in order, price, size and time, so CumQty or a trade id decides if there is one.
CREATE VIEW counted AS
FROM reports LEFT JOIN (SELECT copy, file, line, exec, max(cum_qty) AS cum_qty FROM sightings GROUP BY ALL) USING (copy, file, line, exec)
WHERE repeats IS NULL;

UPDATE reports SET repeats = 'renamed', first_file = twin.file, first_line = twin.line, fill = twin.exec
FROM (
    SELECT DISTINCT ON (u.n) u.n, p.file, p.line, p.exec
    FROM (FROM counted WHERE n IN (SELECT n FROM unpaired)) u
    JOIN (FROM counted WHERE n IN (SELECT one FROM pairs UNION ALL SELECT other FROM pairs)) p
        ON (u.copy, u.date, u.mpid, u.action, u.symbol, u.side, u.price, u.qty) = (p.copy, p.date, p.mpid, p.action, p.symbol, p.side, p.price, p.qty)
        AND u."order" IS NOT DISTINCT FROM p."order"
    -- The lake keeps no CumQty, and what it alone holds is simply missing from the file.
    WHERE u.copy IN (SELECT copy FROM sightings) AND CASE
        WHEN u.native THEN u.trade = p.trade OR u.cum_qty = p.cum_qty AND u.ts = p.ts
        WHEN u.action <> 'trade' THEN u.fill = p.fill
        ELSE coalesce(if(u."order" IS NULL, NULL, u.cum_qty = p.cum_qty), u.trade = p.trade, u.ts = p.ts) END
    ORDER BY u.n, p.ts, p.line
) twin
WHERE reports.n = twin.n;

-- The rest can still be one execution under two ids, or under none.
INSERT INTO pairs FROM pairs_on(trade, (mpid, action, symbol, side));
INSERT INTO pairs FROM pairs_on(epoch_ns(ts) // 1000000, (mpid, action, symbol, side, price, qty, trade));
