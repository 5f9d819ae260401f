-- Whether the member chose to take an order away. Purges by the exchange and expiry are not its doing.
CREATE OR REPLACE MACRO withdrawn_by_member(reason) AS reason IN ('member', 'replaced', 'replace_rejected', 'mass_cancel', 'slap');

-- One row per displayed order that its member withdrew, with its time on the book. Routine quotes, nearly
-- all of a day, are left out: those under three times the size that the firm usually quotes in the class.
-- A reserve order counts for what it displays.
CREATE OR REPLACE VIEW withdrawn_orders AS
WITH usual AS (
    SELECT date, venue, firm, underlying, avg(qty) AS usual_quote
    FROM orders
    WHERE entered_as_quote(entry)
    GROUP BY ALL
),
shown AS MATERIALIZED (
    SELECT date, venue, engine, seq, epoch_ns(ts) AS placed_ns, underlying, symbol, firm, mpid, order_id, replaces, side, price,
        least(qty, max_floor) AS qty, origin, entry
    FROM orders
    LEFT JOIN usual USING (date, venue, firm, underlying)
    WHERE firm IS NOT NULL AND price IS NOT NULL AND tif IS DISTINCT FROM 'ioc' AND coalesce(instructions, '') NOT LIKE '%hidden%'
        AND type IS DISTINCT FROM 'midpoint_peg'
        AND (NOT entered_as_quote(entry) OR qty >= 3 * usual_quote)
),
withdrawals AS (
    SELECT date, venue, order_id, max(seq) AS pulled_seq, epoch_ns(max(ts)) AS pulled_ns, sum(qty)::BIGINT AS pulled_qty, arg_max(reason, seq) AS reason
    FROM cancels
    WHERE withdrawn_by_member(reason) AND order_id IN (SELECT order_id FROM shown)
    GROUP BY ALL
)
SELECT * REPLACE (least(pulled_qty, qty) AS pulled_qty), stock_lean(side, put_call) AS lean
FROM shown
JOIN withdrawals USING (date, venue, order_id)
LEFT JOIN (SELECT DISTINCT date, venue, symbol, put_call FROM instruments) USING (date, venue, symbol);
