-- Imported fills can share a trade and a side, so there `amends` always names the fill. Elsewhere this is 0.
CREATE OR REPLACE MACRO imported_fill(source_file, amends, exec_id) AS if(source_file IS NULL, 0, coalesce(amends, exec_id));

-- One row per execution still standing after busts and corrections.
-- A corrected fill keeps its own time and ids, and takes the latest price and size. A bust is final.
CREATE OR REPLACE VIEW fills AS
-- `amends` can name an earlier correction, so the side of the trade is the key.
WITH amended AS (
    SELECT date, venue, trade_id, symbol, side, imported_fill(source_file, amends, exec_id) AS fill, bool_or(action = 'bust') AS busted,
        last(price ORDER BY ts, seq) AS price, last(qty ORDER BY ts, seq) AS qty, last(exact_price ORDER BY ts, seq) AS exact_price,
        arg_max(stated_fee, (ts, seq)) AS stated_fee
    FROM executions
    WHERE action <> 'trade'
    GROUP BY ALL
)
SELECT x.* REPLACE (coalesce(a.price, x.price) AS price, coalesce(a.qty, x.qty) AS qty,
    if(a.price <> x.price, a.exact_price, coalesce(a.exact_price, x.exact_price)) AS exact_price, coalesce(a.stated_fee, x.stated_fee) AS stated_fee)
FROM executions x
LEFT JOIN amended a ON a.date = x.date AND a.venue = x.venue AND a.trade_id = x.trade_id AND a.symbol = x.symbol
    AND a.side IS NOT DISTINCT FROM x.side AND a.fill = imported_fill(x.source_file, NULL, x.exec_id)
WHERE x.action = 'trade' AND a.busted IS NOT true;
