-- Trading in each currency. Amounts in different currencies are never added or converted.
SELECT unnest(party), currency, count(DISTINCT underlying) AS classes, sum(fills) AS fills, sum(qty) AS volume,
    total(notional) AS notional, total(net_fees) AS net_fees
FROM party_volume
WHERE NOT routed
GROUP BY party, currency
ORDER BY party, fills DESC, currency;
