-- The book at each chart's key moment: the five best prices on each side, and up to five more at which the firm had size.
WITH levels AS (
    SELECT panel, side, price, sum(by_key) AS qty, coalesce(sum(own_by_key), 0) AS own_qty,
        row_number() OVER (PARTITION BY panel, side ORDER BY if(side = 'buy', -price, price)) AS depth
    FROM case_levels
    GROUP BY panel, side, price
    HAVING qty > 0
)
SELECT * FROM levels
WHERE depth <= 5 OR own_qty > 0
QUALIFY row_number() OVER (PARTITION BY panel, side ORDER BY depth) <= 10
ORDER BY panel, side DESC, price DESC;
