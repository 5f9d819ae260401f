-- What clears, by currency, clearing firm, account, origin, open or close and side. With no CMTA, the member's own clearing firm takes it.
SELECT unnest(party), coalesce('CMTA ' || cmta, 'own') AS clearing_firm, clearing_account, account, origin, open_close, side,
    count(*) AS fills, sum(qty) AS qty, sum(if(routed, qty, 0)) AS routed_volume,
    total(if(side = 'buy', notional, 0)) AS premium_paid, total(if(side = 'sell', notional, 0)) AS premium_received,
    premium_received - premium_paid AS net_settlement, total(charged(fee, liquidity, scheduled)) AS net_fees, currency
FROM priced_trades
JOIN parties USING (date, venue, mpid)
GROUP BY party, currency, cmta, clearing_account, account, origin, open_close, side
ORDER BY party, currency, cmta NULLS FIRST, clearing_account NULLS FIRST, account NULLS FIRST, origin, open_close DESC, side;
