-- Stock orders that display more than they have open, or are hidden and display anything. A sound lake has none.
SELECT date, venue, order_id, r.seq, r.displayed_qty, r.qty
FROM (FROM reprices WHERE displayed_qty > 0) r
JOIN (SELECT date, venue, order_id, instructions, type FROM orders WHERE for_stocks(venue)) o USING (date, venue, order_id)
WHERE r.displayed_qty > r.qty OR o.instructions LIKE '%hidden%' OR o.type = 'midpoint_peg'
ORDER BY ALL;
