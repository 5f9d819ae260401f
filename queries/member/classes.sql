-- Each MPID's trading by underlying. Routed fills are not volume.
SELECT date, venue, mpid, underlying, count(*) FILTER (NOT routed) AS fills, sum(qty * (NOT routed)::INT) AS volume,
    coalesce(sum(qty) FILTER (liquidity = 'maker'), 0) AS maker_volume,
    coalesce(sum(qty) FILTER (liquidity = 'taker'), 0) AS taker_volume,
    coalesce(sum(qty) FILTER (liquidity = 'auction'), 0) AS auction_volume, sum(qty * routed::INT) AS routed_volume,
    ratio(volume, sum(volume) OVER (PARTITION BY date, venue, underlying)) AS market_share,
    total(if(routed, 0, notional)) AS notional, total(if(has_rate(liquidity), fee, 0)) AS net_fees,
    weighted(effective_spread, qty) AS effective_spread,
    weighted(earned_spread, qty) AS earned_spread
FROM fill_costs
WHERE mpid IS NOT NULL
GROUP BY date, venue, mpid, underlying
ORDER BY date, venue, mpid, volume DESC, underlying;
