-- Fees, one line for each tier and rate that applied. A rebate is negative, and a line with no rate has no amount unless the source `stated` it.
WITH lines AS (SELECT * REPLACE (if(liquidity_code IS NULL, origin, NULL) AS origin, if(liquidity_code IS NULL, penny, NULL) AS penny) FROM fee_lines)
SELECT unnest(party), tier, liquidity, origin, CASE WHEN penny THEN 'penny' WHEN NOT penny THEN 'non_penny' END AS pricing,
    sum(qty) AS volume, fee_rate, total(amount) AS amount, currency, stated, liquidity_code, value_percent
FROM lines
JOIN parties USING (date, venue, mpid)
GROUP BY party, tier, liquidity, origin, penny, fee_rate, currency, stated, liquidity_code, value_percent
ORDER BY party, currency, tier, liquidity_code, liquidity, origin, pricing DESC, fee_rate, value_percent, stated;
