-- Shares bought and sold and the cash for them, before fees. Positive is paid to the member.
SELECT unnest(party), sum(if(side = 'buy', qty, 0)) AS bought, sum(if(side = 'sell', qty, 0)) AS sold,
    sum(if(short_sale <> 'long', qty, 0)) AS sold_short,
    total(if(side = 'buy', notional, 0)) AS paid, total(if(side = 'sell', notional, 0)) AS received, received - paid AS net_settlement
FROM daily_trades
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
GROUP BY party
ORDER BY party;
