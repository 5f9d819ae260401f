-- Shares, fees and rebates by liquidity code, over all members. Each side of a trade has its own code.
SELECT unnest(period), liquidity_code, liquidity, count(DISTINCT mpid) AS mpids, sum(qty) AS volume, total(amount) AS amount
FROM fee_lines
JOIN periods USING (date, venue)
WHERE liquidity_code IS NOT NULL
GROUP BY period, liquidity_code, liquidity
ORDER BY period, liquidity_code, liquidity;
