-- One row per execution still standing after busts and corrections.
-- A corrected fill keeps its own time and ids, and takes the latest price and size.
CREATE OR REPLACE VIEW fills AS
WITH amendments AS (
    SELECT date, venue, amends, action, price, qty
    FROM executions
    WHERE action <> 'trade'
    QUALIFY row_number() OVER (PARTITION BY date, venue, amends ORDER BY ts DESC, seq DESC) = 1
)
SELECT x.* REPLACE (coalesce(a.price, x.price) AS price, coalesce(a.qty, x.qty) AS qty)
FROM executions x
LEFT JOIN amendments a ON a.date = x.date AND a.venue = x.venue AND a.amends = x.exec_id
WHERE x.action = 'trade' AND a.action IS DISTINCT FROM 'bust';
