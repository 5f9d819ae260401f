-- One row per order that a firm traded for itself, quotes aside. `as_large` counts its orders that day which leaned
-- the same way in the class and traded as much or more, so it says how ordinary this one is.
CREATE OR REPLACE VIEW own_order_habits AS
SELECT date, venue, order_id, open_s, count(*) OVER (PARTITION BY date, firm, underlying, lean ORDER BY sum(lots) DESC) AS as_large
FROM deal_sides
JOIN day_lengths USING (date)
WHERE for_customer IS NOT true AND NOT is_quote
GROUP BY date, venue, order_id, firm, underlying, lean, open_s;
