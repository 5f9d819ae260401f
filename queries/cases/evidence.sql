-- Each event that an episode cites, with what the lake says of it.
-- The queries in this folder read one day, and `case_episodes` and `case_cited`, which hold its alerts.
-- Each result is kept as case_NAME for those that follow.
WITH events AS (
    SELECT venue, engine, seq, ts, symbol, mpid, firm, order_id, side, price, qty, if(replaces IS NULL, 'order', 'replacement') AS event,
        concat_ws(' ', origin, nullif(type, 'limit'), nullif(tif, 'day'), instructions) AS detail
    FROM orders
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, mpid, firm, order_id, side, price, qty, if(action = 'trade', 'fill', action) AS event, liquidity AS detail, trade_id
    FROM executions
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, mpid, firm, order_id, side, price, qty, 'cancel' AS event, reason AS detail FROM cancels
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, mpid, firm, side, price, qty, 'reject' AS event, reason AS detail FROM rejects
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, mpid, firm, order_id, side, price, qty, 'reprice' AS event FROM reprices
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, mpid, firm, pulled_qty AS qty, action AS event, kind AS detail FROM protections
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, 'quote' AS event FROM bbo
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, symbol, 'status' AS event, state AS detail FROM status
    UNION ALL BY NAME
    SELECT venue, engine, seq, ts, price, 'underlying_price' AS event FROM underlying_prices
)
SELECT c.episode, c.place, c.role, venue, engine, seq, coalesce(e.order_id, c.order_id) AS order_id,
    e.* EXCLUDE (venue, engine, seq, order_id), epoch_ns(e.ts) AS ns,
    CASE WHEN event = 'fill' THEN amended END AS amended
FROM case_cited c
LEFT JOIN (SELECT * FROM events SEMI JOIN case_cited USING (venue, engine, seq)) e USING (venue, engine, seq)
LEFT JOIN (
    SELECT venue, trade_id, if(bool_or(action = 'bust'), 'busted', 'corrected') AS amended FROM executions WHERE action <> 'trade' GROUP BY ALL
) USING (venue, trade_id)
ORDER BY c.episode, c.place;
