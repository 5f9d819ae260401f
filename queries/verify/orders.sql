-- Orders whose entered size is not what was filled, canceled and left open. A sound lake has none.
-- Imported files see some orders only in part, so only Nacre's own engines are held to this.
WITH flows AS (
    SELECT date, venue, engine, order_id, underlying, seq, qty AS entered, 0 AS filled, 0 AS canceled FROM orders
    UNION ALL
    -- A bust does not reopen an order, so fills count as they traded.
    SELECT date, venue, engine, order_id, underlying, seq, 0, qty, 0 FROM executions WHERE action = 'trade'
    UNION ALL
    SELECT date, venue, engine, order_id, underlying, seq, 0, 0, qty FROM cancels
),
unsettled AS (
    SELECT date, venue, engine, order_id, underlying, min(seq) AS seq,
        sum(entered) AS entered, sum(filled) AS filled, sum(canceled) AS canceled
    FROM flows
    SEMI JOIN (SELECT date, venue, engine FROM sessions WHERE source <> 'imported') USING (date, venue, engine)
    GROUP BY ALL
    HAVING sum(flows.entered) <> sum(flows.filled) + sum(flows.canceled)
),
-- Shares sent to the listing market's closing auction are still open at the close, and so while a served day is under way.
away AS (
    SELECT date, venue, engine, order_id FROM routes SEMI JOIN (FROM sessions WHERE source = 'served') USING (date, venue, engine)
    ANTI JOIN (FROM status WHERE state = 'system_end') USING (date, venue, engine)
),
closes AS (SELECT date, venue, engine, underlying, max(seq) AS closed_seq FROM status WHERE state = 'closed' GROUP BY ALL)
SELECT date, venue, order_id, entered, filled, canceled
FROM unsettled
LEFT JOIN closes USING (date, venue, engine, underlying)
-- The difference is open size, which cannot be negative and does not outlive the close.
WHERE entered < filled + canceled OR seq < closed_seq AND (date, venue, engine, order_id) NOT IN (SELECT (date, venue, engine, order_id) FROM away)
ORDER BY ALL;
