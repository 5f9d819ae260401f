-- Trading by underlying, with the share of all members' volume in it. Routed fills are not volume.
WITH whole AS (SELECT party, underlying, sum(venue_qty) AS venue_qty FROM venue_volume GROUP BY ALL)
SELECT unnest(party), underlying, sum(if(routed, 0, fills)) AS fills, sum(if(routed, 0, qty)) AS volume,
    volume_as('maker', liquidity, qty) AS maker_volume, volume_as('taker', liquidity, qty) AS taker_volume,
    volume_as('auction', liquidity, qty) AS auction_volume, sum(if(routed, qty, 0)) AS routed_volume,
    ratio(volume, any_value(venue_qty)) AS market_share, unmixed(total(if(routed, 0, notional)), currency) AS notional,
    unmixed(total(net_fees), currency) AS net_fees, currency_of(currency) AS currency
FROM party_volume
LEFT JOIN whole USING (party, underlying)
GROUP BY party, underlying
ORDER BY party, volume DESC, underlying;
