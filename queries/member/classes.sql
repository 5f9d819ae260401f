-- Trading by underlying, with the share of all members' volume in it. Routed fills are not volume.
WITH whole AS (SELECT party, underlying, sum(venue_qty) AS venue_qty FROM venue_volume GROUP BY ALL),
shown AS (
    SELECT party, underlying, sum(if(display = 'hidden', qty, 0)) AS hidden_volume, sum(if(display = 'midpoint', qty, 0)) AS midpoint_volume
    FROM daily_display
    JOIN parties USING (date, venue, mpid)
    GROUP BY ALL
)
SELECT unnest(party), underlying, sum(if(routed, 0, fills)) AS fills, sum(if(routed, 0, qty)) AS volume,
    volume_as('maker', liquidity, qty) AS maker_volume, volume_as('taker', liquidity, qty) AS taker_volume,
    volume_as('auction', liquidity, qty) AS auction_volume, sum(if(routed, qty, 0)) AS routed_volume,
    ratio(volume, any_value(venue_qty)) AS market_share, unmixed(total(if(routed, 0, notional)), currency) AS notional,
    unmixed(total(net_fees), currency) AS net_fees, currency_of(currency) AS currency, hidden_volume, midpoint_volume
FROM party_volume
LEFT JOIN whole USING (party, underlying)
LEFT JOIN shown USING (party, underlying)
GROUP BY party, underlying, hidden_volume, midpoint_volume
ORDER BY party, volume DESC, underlying;
