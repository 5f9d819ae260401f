-- What each MPID's fills had gained by each horizon, by liquidity, before fees.
SELECT date, venue, mpid, liquidity, horizon_ms,
    coalesce(sum(qty) FILTER (markout IS NOT NULL), 0) AS marked_volume,
    weighted(markout, qty) AS markout, sum(markout_dollars) AS markout_dollars
FROM markouts
WHERE mpid IS NOT NULL
GROUP BY date, venue, mpid, liquidity, horizon_ms
ORDER BY date, venue, mpid, liquidity, horizon_ms;
