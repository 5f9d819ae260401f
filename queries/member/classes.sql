-- Each MPID's trading by underlying.
SELECT date, venue, mpid, underlying, count(*) AS fills, sum(qty) AS volume,
    coalesce(sum(qty) FILTER (liquidity = 'maker'), 0) AS maker_volume,
    coalesce(sum(qty) FILTER (liquidity = 'taker'), 0) AS taker_volume,
    ratio(sum(qty), sum(sum(qty)) OVER (PARTITION BY date, venue, underlying)) AS market_share,
    total(notional) AS notional, total(fee) AS net_fees,
    weighted(effective_spread, qty) AS effective_spread,
    weighted(earned_spread, qty) AS earned_spread
FROM fill_costs
WHERE mpid IS NOT NULL
GROUP BY date, venue, mpid, underlying
ORDER BY date, venue, mpid, volume DESC, underlying;
