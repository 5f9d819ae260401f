-- Trading by underlying, with the share of all members' volume in it. Routed fills are not volume.
WITH whole AS (SELECT party, underlying, sum(venue_qty) AS venue_qty FROM venue_volume GROUP BY ALL)
SELECT unnest(party), underlying, sum(if(routed, 0, fills)) AS fills, sum(if(routed, 0, qty)) AS volume,
    sum(if(liquidity = 'maker', qty, 0)) AS maker_volume, sum(if(liquidity = 'taker', qty, 0)) AS taker_volume,
    sum(if(liquidity = 'auction', qty, 0)) AS auction_volume, sum(if(routed, qty, 0)) AS routed_volume,
    ratio(volume, any_value(venue_qty)) AS market_share, total(if(routed, 0, notional)) AS notional, total(net_fees) AS net_fees
FROM party_volume
LEFT JOIN whole USING (party, underlying)
GROUP BY party, underlying
ORDER BY party, volume DESC, underlying;
