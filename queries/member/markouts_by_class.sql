-- What fills had gained by each horizon, before fees, by liquidity and class.
SELECT unnest(party), liquidity, underlying, horizon_ms, sum(volume) AS volume, sum(marked_volume) AS marked_volume,
    ratio(sum(markout_sum), sum(marked_volume)) AS markout, sum(markout_dollars) AS markout_dollars
FROM daily_markouts
JOIN parties USING (date, venue, mpid)
GROUP BY party, liquidity, underlying, horizon_ms
ORDER BY party, liquidity, underlying, horizon_ms;
