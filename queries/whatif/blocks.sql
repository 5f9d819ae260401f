-- One row per setting and five minutes of a day: what the re-run's fills earned and lost.
-- The rerun_ tables hold one member's outcomes. Setting 0 is its own, and times are nanoseconds.
WITH marked AS (
    SELECT *, if(side = 'buy', 1, -1) * qty * multiplier AS shares,
        midpoint(bid, ask) AS mid, midpoint(later_bid, later_ask) AS later_mid,
        -- Both parts cover the same fills, so that they add up to the whole markout.
        mid IS NOT NULL AND later_mid IS NOT NULL AS known
    FROM rerun_fills
)
SELECT date, setting_no, bucket(make_timestamp_ns(ns), 5) AS starts, sum(qty) AS volume,
    sum(if(known, qty, 0)) AS marked_volume,
    sum(if(known, shares * (mid - price), 0)) AS spread_income,
    sum(if(known, shares * (mid - later_mid), 0)) AS markout_loss
FROM marked
GROUP BY ALL;
