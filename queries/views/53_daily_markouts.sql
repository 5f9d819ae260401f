-- One row per MPID, class, liquidity, contra origin, display and horizon: the sums behind markouts.
CREATE OR REPLACE VIEW daily_markouts AS
SELECT date, venue, mpid, underlying, liquidity, contra_origin, horizon_ms, sum(qty)::BIGINT AS volume,
    coalesce(sum(qty) FILTER (markout IS NOT NULL), 0)::BIGINT AS marked_volume,
    sum(markout * qty) AS markout_sum, sum(markout_dollars) AS markout_dollars, display
FROM markouts
WHERE mpid IS NOT NULL
GROUP BY ALL;
