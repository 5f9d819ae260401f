-- Premium to settle with each clearing firm, and on the row with none, in all, for each currency. Positive is paid to the member.
SELECT unnest(party), if(grouping(cmta) = 0, coalesce('CMTA ' || cmta, 'own'), NULL) AS clearing_firm,
    sum(if(side = 'buy', qty, 0)) AS bought, sum(if(side = 'sell', qty, 0)) AS sold,
    total(if(side = 'buy', notional, 0)) AS premium_paid, total(if(side = 'sell', notional, 0)) AS premium_received,
    premium_received - premium_paid AS net_settlement, currency
FROM daily_trades
JOIN parties USING (date, venue, mpid)
GROUP BY party, currency, ROLLUP (cmta)
ORDER BY party, grouping(cmta) DESC, currency, cmta NULLS FIRST;
