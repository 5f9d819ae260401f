-- Each MPID's volume in each quarter of an hour in which it traded.
SELECT date, venue, mpid, bucket(ts, 15) AS starts,
    coalesce(sum(qty) FILTER (liquidity = 'maker'), 0) AS maker_volume,
    coalesce(sum(qty) FILTER (liquidity = 'taker'), 0) AS taker_volume,
    coalesce(sum(qty) FILTER (liquidity = 'auction'), 0) AS auction_volume,
    coalesce(sum(qty) FILTER (liquidity = 'routed'), 0) AS routed_volume
FROM fills
WHERE mpid IS NOT NULL
GROUP BY ALL
ORDER BY date, venue, mpid, starts;
