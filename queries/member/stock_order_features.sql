-- Stock orders by type, and then by each instruction. The types add up to all orders; an order can have several instructions.
SELECT unnest(party), feature, is_type, sum(orders) AS orders, sum(ordered_qty) AS ordered_qty, sum(filled_qty) AS filled_qty,
    ratio(sum(filled_qty), sum(ordered_qty)) AS fill_rate
FROM daily_order_features
JOIN parties USING (date, venue, mpid)
GROUP BY party, feature, is_type
ORDER BY party, is_type DESC, orders DESC, feature;
