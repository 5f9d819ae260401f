-- Each member's totals: volume, fees, fill rate, order-to-trade ratios, spreads and protections.
WITH whole AS (SELECT party, sum(venue_qty) AS venue_qty FROM venue_volume GROUP BY ALL)
SELECT unnest(party), role_of(role) AS role,
    sum(fills) AS fills, sum(d.volume) AS volume, total(d.maker_volume) AS maker_volume, total(taker_volume) AS taker_volume,
    ratio(total(d.maker_volume), sum(d.volume)) AS maker_share, ratio(sum(d.volume), any_value(venue_qty)) AS market_share,
    unmixed(total(notional), currency) AS notional, total(fees) AS fees, total(rebates) AS rebates, total(net_fees) AS net_fees,
    sum(d.orders) FILTER (shows_orders IS NOT false) AS orders, sum(d.ordered_qty) FILTER (shows_orders IS NOT false) AS ordered_qty,
    ratio(sum(ordered_fills_qty), sum(d.ordered_qty)) AS fill_rate, ratio(nullif(sum(d.orders), 0), sum(all_fills)) AS orders_per_fill,
    order_to_trade(sum(d.ordered_qty), sum(deleted_qty), sum(ordered_fills_qty)) AS order_to_trade,
    ratio(sum(effective_sum), sum(effective_qty)) AS effective_spread, ratio(sum(effective_sum), sum(quoted_sum)) AS effective_over_quoted,
    ratio(sum(earned_sum), sum(earned_qty)) AS earned_spread, sum(markout_1m) AS markout_1m,
    sum(cancels) FILTER (shows_orders IS NOT false OR cancels > 0) AS cancels, sum(rejects) FILTER (shows_orders IS NOT false OR rejects > 0) AS rejects,
    sum(arm_triggers) AS arm_triggers, sum(mass_cancels) AS mass_cancels, sum(triggers) AS triggers,
    total(auction_volume) AS auction_volume, sum(routed_volume) AS routed_volume, sum(unpriced_volume) AS unpriced_volume,
    sum(busts) AS busts, sum(corrections) AS corrections,
    count(DISTINCT date) AS days, string_agg(DISTINCT mpid, ' ' ORDER BY mpid) AS members, currency_of(currency) AS currency,
    total(hidden_volume) AS hidden_volume, total(midpoint_volume) AS midpoint_volume
FROM member_days d
JOIN parties USING (date, venue, mpid)
LEFT JOIN whole USING (party)
GROUP BY party
ORDER BY party;
