-- Each position on which the copies disagree, in size or in cash. Cash is premium received less premium paid, before fees.
WITH held AS (
    SELECT date, mpid, symbol, currency,
        total(if(copy = 1, bought, 0)) AS net, total(if(copy = 2, bought, 0)) AS other_net,
        total(if(copy = 1, cash, -cash)) AS cash
    FROM booked
    GROUP BY ALL
    HAVING bool_or(verdict <> 'agreed')
)
SELECT date, mpid, symbol, net, other_net, net - other_net AS position, cash, currency
FROM held
WHERE position IS DISTINCT FROM 0 OR cash IS DISTINCT FROM 0
ORDER BY date, mpid, abs(cash) DESC, symbol, currency
