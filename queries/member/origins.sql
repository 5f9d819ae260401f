-- Trading by origin and liquidity, with the share of all members' volume of the same kind. Routed fills have no share.
WITH whole AS (SELECT party, origin, liquidity, sum(venue_qty) AS venue_qty FROM venue_volume GROUP BY ALL)
SELECT unnest(party), v.origin, v.liquidity, sum(fills) AS fills, sum(qty) AS qty,
    ratio(sum(qty), any_value(venue_qty)) AS market_share, unmixed(total(notional), currency) AS notional,
    unmixed(total(net_fees), currency) AS net_fees, currency_of(currency) AS currency
FROM party_volume v
LEFT JOIN (SELECT party AS same, * EXCLUDE (party) FROM whole) w
    ON w.same = party AND w.origin IS NOT DISTINCT FROM v.origin AND w.liquidity IS NOT DISTINCT FROM v.liquidity
GROUP BY party, v.origin, v.liquidity
ORDER BY party, v.origin, qty DESC, v.liquidity;
