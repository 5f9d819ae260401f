-- What stock fills had gained by each horizon, before fees, by liquidity and by how they traded.
SELECT unnest(party), liquidity, display, horizon_ms, sum(volume) AS volume, sum(marked_volume) AS marked_volume,
    ratio(sum(markout_sum), sum(marked_volume)) AS markout, sum(markout_dollars) AS markout_dollars
FROM daily_markouts
JOIN parties USING (date, venue, mpid)
WHERE for_stocks(venue)
GROUP BY party, liquidity, display, horizon_ms
ORDER BY party, liquidity, display, horizon_ms;
