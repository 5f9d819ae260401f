-- Each member's orders by class, with its fill rate and order-to-trade ratios.
WITH counts AS (
    SELECT party, underlying, coalesce(sum(COLUMNS(['orders', 'ordered_qty', 'deleted_qty', 'fills', 'filled_qty'])), 0)
    FROM (
        FROM daily_orders
        UNION ALL BY NAME SELECT date, venue, mpid, underlying, qty AS deleted_qty FROM daily_cancels WHERE by_member
        UNION ALL BY NAME SELECT date, venue, mpid, underlying, fills, if(shows_orders IS NULL, qty, 0) AS filled_qty
        FROM daily_volume
        LEFT JOIN daily_logs USING (date, venue)
        -- In a log, only the fills of orders that it shows.
        UNION ALL BY NAME SELECT date, venue, mpid, underlying, timed_qty AS filled_qty FROM daily_quality SEMI JOIN daily_logs USING (date, venue)
    )
    JOIN parties USING (date, venue, mpid)
    GROUP BY party, underlying
)
SELECT unnest(party), underlying, orders, ordered_qty, deleted_qty, filled_qty, ratio(filled_qty, ordered_qty) AS fill_rate,
    order_to_trade(ordered_qty, deleted_qty, filled_qty) AS order_to_trade, ratio(orders, fills) AS orders_per_fill
FROM counts
WHERE orders > 0
ORDER BY party, orders DESC, underlying;
