-- Trades matched by Nacre that are not one buy and one sell of the same size and price. A sound lake has none.
SELECT date, venue, trade_id, count(*) AS sides
FROM executions
SEMI JOIN (SELECT date, venue, engine FROM sessions WHERE source <> 'imported') USING (date, venue, engine)
WHERE action = 'trade' AND liquidity <> 'routed'
GROUP BY ALL
HAVING count(*) <> 2 OR min(side) = max(side) OR min(qty) <> max(qty) OR min(price) <> max(price)
ORDER BY ALL;
