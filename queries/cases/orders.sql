-- The life of each order on a chart: those cited, whoever sent them, and the firm's others. One that traded on arrival and never rested is left to its fills.
-- A chart has at most 500: the cited, then a sample from the whole span, so that a burst does not seem to end early.
WITH cited AS (
    SELECT episode, venue, order_id, arg_min(role, (event NOT IN ('order', 'replacement'), place)) AS role FROM case_evidence WHERE order_id IS NOT NULL GROUP BY ALL
), steps AS NOT MATERIALIZED (
    SELECT venue, symbol, firm, order_id, epoch_ns(ts) AS ns, qty AS change FROM orders
    UNION ALL
    SELECT venue, symbol, firm, order_id, epoch_ns(ts), -qty FROM cancels
    UNION ALL
    SELECT venue, symbol, firm, order_id, epoch_ns(ts), -qty FROM executions WHERE action = 'trade'
), own AS (
    SELECT venue, symbol, firm, order_id, min(ns) AS first_ns, if(sum(change) <= 0, max(ns), NULL) AS last_ns
    FROM steps SEMI JOIN case_panels USING (venue, symbol, firm)
    GROUP BY ALL
), seen AS (
    SELECT panel, venue, order_id, NULL AS role
    FROM own JOIN case_panels USING (venue, symbol, firm)
    WHERE first_ns <= to_ns AND coalesce(last_ns, to_ns) >= from_ns
    UNION ALL
    SELECT DISTINCT panel, venue, order_id, cited.role
    FROM case_panels JOIN case_evidence USING (episode, venue, symbol) JOIN cited USING (episode, venue, order_id)
), drawn AS MATERIALIZED (
    SELECT panel, venue, order_id, max(role) AS role, count(*) OVER (PARTITION BY panel) AS orders
    FROM seen
    GROUP BY panel, venue, order_id
    QUALIFY row_number() OVER (PARTITION BY panel ORDER BY max(role) IS NULL, hash(order_id)) <= 500
), canceled AS (
    SELECT venue, order_id, max(epoch_ns(ts)) AS cancel_ns, arg_max(reason, seq) AS reason, sum(qty) AS canceled
    FROM cancels SEMI JOIN drawn USING (venue, order_id) GROUP BY ALL
), filled AS (
    SELECT venue, order_id, max(epoch_ns(ts)) AS fill_ns, sum(qty) AS filled, arg_max(price, seq) AS fill_price,
        bool_or(liquidity = 'maker') AS rested
    FROM executions SEMI JOIN drawn USING (venue, order_id) WHERE action = 'trade' GROUP BY ALL
)
SELECT panel, order_id, role, orders, mpid, coalesce(o.firm = p.firm, false) AS own, side, coalesce(price, fill_price) AS price, qty, epoch_ns(ts) AS starts_ns,
    CASE WHEN coalesce(canceled, 0) + coalesce(filled, 0) >= qty THEN greatest(cancel_ns, fill_ns) END AS ends_ns, reason, coalesce(filled, 0) AS filled
FROM drawn JOIN orders o USING (venue, order_id) LEFT JOIN canceled USING (venue, order_id) LEFT JOIN filled USING (venue, order_id)
JOIN case_panels p USING (panel)
WHERE fill_ns IS NULL OR ends_ns IS DISTINCT FROM starts_ns OR rested
ORDER BY panel, role IS NOT NULL, qty DESC, order_id;
