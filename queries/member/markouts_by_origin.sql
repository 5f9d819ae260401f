-- What fills had gained by each horizon, before fees, by liquidity and the origin of the other side.
SELECT unnest(party), liquidity, contra_origin, horizon_ms, sum(volume) AS volume, sum(marked_volume) AS marked_volume,
    ratio(sum(markout_sum), sum(marked_volume)) AS markout, sum(markout_dollars) AS markout_dollars
FROM daily_markouts
JOIN parties USING (date, venue, mpid)
GROUP BY party, liquidity, contra_origin, horizon_ms
ORDER BY party, liquidity, contra_origin, horizon_ms;
