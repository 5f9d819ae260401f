-- The stock trades that clear, by account, capacity, side and short-sale marking. Routed fills are included.
SELECT unnest(party), clearing_account, account, capacity, side, short_sale, count(*) AS fills, sum(qty) AS qty, sum(if(routed, qty, 0)) AS routed_volume,
    total(if(side = 'sell', notional, -notional)) AS net_settlement, total(charged(fee, liquidity, scheduled)) AS net_fees
FROM priced_trades
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
GROUP BY party, clearing_account, account, capacity, side, short_sale
ORDER BY party, clearing_account NULLS FIRST, account NULLS FIRST, capacity, side, short_sale;
