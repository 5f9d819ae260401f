-- The members' orders that have to be looked at one by one. The rest, nearly all of a day, are quotes that
-- were simply replaced. A report reads `orders` once for these, where each view would have searched it again.
CREATE OR REPLACE VIEW singled_orders AS
SELECT date, venue, engine, seq, ts, symbol, underlying, mpid, firm, order_id, side, price, qty, type, tif, entry, instructions,
    client_ref, open_close, covered, cmta, clearing_account, account, text, capacity, short_sale, max_floor, min_qty, stock_instructions, routing, self_trade
FROM orders
-- An id from another day lets in a spare row, which is harmless.
WHERE mpid IS NOT NULL AND (NOT entered_as_quote(entry) OR order_id IN (
    SELECT order_id FROM executions
    UNION ALL SELECT order_id FROM cancels WHERE reason <> 'replaced'
    UNION ALL SELECT order_id FROM reprices
));

-- One row per MPID, class and size of order, for quotes and for the rest.
CREATE OR REPLACE VIEW order_sizes AS
SELECT date, venue, mpid, underlying, entered_as_quote(entry) AS as_quote, qty, count(*) AS orders
FROM orders
GROUP BY ALL;
