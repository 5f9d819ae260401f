-- One row per fill, bust or correction among the `candidates`, in the terms by which two copies are compared.
WITH entries AS (
    SELECT date, venue, order_id, if(entry = 'fix', 'fix', 'meo') AS entry
    FROM orders SEMI JOIN (FROM candidates WHERE source_file IS NULL) USING (date, venue, order_id)
),
amended AS (
    SELECT date, venue, trade_id, symbol, side, imported_fill(source_file, NULL, exec_id) AS imported, min(if(source_file IS NULL, exec_id::VARCHAR, exec_ref)) AS fill
    FROM candidates WHERE action = 'trade' AND trade_id IN (SELECT trade_id FROM candidates WHERE action <> 'trade')
    GROUP BY ALL
),
applied AS (
    SELECT x.date, x.venue, x.ts, x.mpid, x.symbol, x.action, x.side, x.price, x.qty, x.currency, x.liquidity, i.multiplier,
        x.source_file IS NULL OR x.native IS true AS native, if(x.source_file IS NULL, x.engine, NULL) AS engine,
        if(x.source_file IS NULL, x.exec_id::VARCHAR, x.exec_ref) AS exec,
        if(x.source_file IS NULL, x.trade_id::VARCHAR, x.trade_ref) AS trade,
        if(x.source_file IS NULL, x.order_id::VARCHAR, x.order_ref) AS "order", x.client_ref,
        x.counterparty, x.recipient, x.source_file AS file, x.source_line AS line,
        -- Of imports only CTD and MEO tell the kind of order. They name no recipient, and only a FIX order has a ClOrdID.
        CASE WHEN x.source_file IS NULL THEN e.entry WHEN x.native AND x.recipient IS NULL THEN if(x.client_ref IS NULL, 'meo', 'fix') END AS entry,
        -- The ExecID of the fill that this is or amends.
        if(x.action = 'trade', exec, f.fill) AS fill,
        -- What it changes the position by, and the premium paid for one share of the multiplier.
        if(x.side = 'buy', 1, -1) * if(x.action = 'trade', x.qty, a.new_qty - a.old_qty) AS bought,
        if(x.side = 'buy', 1, -1) * if(x.action = 'trade', x.qty * x.price::DECIMAL(38,6),
            a.new_qty * coalesce(a.new_price, 0)::DECIMAL(38,6) - a.old_qty * a.old_price::DECIMAL(38,6)) AS paid
    FROM candidates x
    LEFT JOIN amendments a USING (date, venue, engine, seq)
    LEFT JOIN entries e USING (date, venue, order_id)
    LEFT JOIN amended f ON (f.date, f.venue, f.trade_id, f.symbol, f.side) = (x.date, x.venue, x.trade_id, x.symbol, x.side)
        AND f.imported = imported_fill(x.source_file, x.amends, x.exec_id)
    LEFT JOIN instruments i ON i.date = x.date AND i.venue = x.venue AND i.symbol = x.symbol
    WHERE x.mpid IS NOT NULL
),
-- A file can bust a fill that it does not hold.
unapplied AS (
    SELECT e.date, e.venue, e.ts, s.mpid, e.symbol, e.action, e.side, e.price, e.qty, e.native IS true AS native, e.exec_ref AS exec, e.trade_ref AS trade,
        e.order_ref AS "order", e.client_ref, e.counterparty, e.recipient, e.source_file AS file, e.source_line AS line
    FROM early_amendments e
    LEFT JOIN (SELECT file, line, exec, min(mpid) AS mpid FROM sightings WHERE action <> 'trade' GROUP BY ALL) s
        ON s.file = e.source_file AND s.line = e.source_line AND s.exec IS NOT DISTINCT FROM e.exec_ref
    WHERE EXISTS (FROM reading WHERE is_file) OR e.exec_ref IN (SELECT exec FROM sightings WHERE action <> 'trade')
)
-- An amendment belongs to the day on which it was reported.
SELECT (SELECT copy FROM reading) AS copy, * REPLACE (
    if(action = 'trade', date, greatest(date, (ts::TIMESTAMP AT TIME ZONE 'UTC' AT TIME ZONE 'America/New_York')::DATE)) AS date)
FROM (FROM applied UNION ALL BY NAME FROM unapplied)
