-- Stock orders that a risk check or a regulatory rule refused or canceled, by reason. Badly formed orders are only in `rejects`.
WITH stopped AS (
    SELECT date, venue, mpid, reason, rejects, 0 AS cancels, NULL AS qty
    FROM daily_rejects
    WHERE reason LIKE '%_block' OR reason LIKE '%_limit' OR reason LIKE '%_not_allowed'
        OR reason IN ('too_aggressive', 'too_wide', 'restricted_stock', 'duplicate_order', 'test_throttle', 'invalid_locate', 'invalid_locate_account')
    UNION ALL
    SELECT date, venue, mpid, reason, 0, cancels, qty
    FROM daily_cancels
    WHERE reason LIKE 'self_trade%' OR reason LIKE '%_collar' OR reason LIKE 'short_sale%' OR reason IN ('credit', 'order_rate', 'limit_protection', 'luld')
)
SELECT unnest(party), reason, sum(rejects) AS rejects, sum(cancels) AS cancels, sum(qty) AS canceled_qty
FROM stopped
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
GROUP BY party, reason
ORDER BY party, sum(stopped.rejects + stopped.cancels) DESC, reason;
