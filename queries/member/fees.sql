-- Each MPID's fees, one line for each rate that applied. A rebate is negative. Opening and routed fills have no rate.
SELECT date, venue, mpid, liquidity, origin, if(penny, 'penny', 'non_penny') AS pricing,
    sum(qty) AS volume, fee_rate, total(fee) AS amount
FROM fill_costs
WHERE mpid IS NOT NULL
GROUP BY ALL
ORDER BY date, venue, mpid, liquidity, origin, pricing DESC;
