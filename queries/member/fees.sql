-- Fees, one line for each tier and rate that applied. A rebate is negative, and a line with no rate has no amount unless the source `stated` it.
SELECT unnest(party), tier, liquidity, origin, CASE WHEN penny THEN 'penny' WHEN NOT penny THEN 'non_penny' END AS pricing,
    sum(qty) AS volume, fee_rate, total(amount) AS amount, currency, stated
FROM fee_lines
JOIN parties USING (date, venue, mpid)
GROUP BY party, tier, liquidity, origin, penny, fee_rate, currency, stated
ORDER BY party, currency, tier, liquidity, origin, pricing DESC, fee_rate, stated;
