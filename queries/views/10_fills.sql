-- One row per execution still standing after busts and corrections.
-- A corrected fill keeps its own time and ids, and takes the latest price and size. A bust is final.
CREATE OR REPLACE VIEW fills AS
-- `amends` can name an earlier correction, so the side of the trade is the key.
WITH amended AS (
    SELECT date, venue, trade_id, symbol, side, bool_or(action = 'bust') AS busted,
        last(price ORDER BY ts, seq) AS price, last(qty ORDER BY ts, seq) AS qty
    FROM executions
    WHERE action <> 'trade'
    GROUP BY ALL
)
SELECT x.* REPLACE (coalesce(a.price, x.price) AS price, coalesce(a.qty, x.qty) AS qty)
FROM executions x
LEFT JOIN amended a ON a.date = x.date AND a.venue = x.venue AND a.trade_id = x.trade_id AND a.symbol = x.symbol AND a.side = x.side
WHERE x.action = 'trade' AND a.busted IS NOT true;
