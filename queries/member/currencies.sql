-- Trading in each currency. Amounts in different currencies are never added or converted. Routed fills add only their fees.
SELECT unnest(party), currency, count(DISTINCT underlying) AS classes, sum(if(routed, 0, fills)) AS fills, sum(if(routed, 0, qty)) AS volume,
    total(if(routed, 0, notional)) AS notional, total(net_fees) AS net_fees
FROM party_volume
GROUP BY party, currency
ORDER BY party, fills DESC, currency;
