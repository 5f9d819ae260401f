-- Each MPID's day: volume, fees, fill rate, order-to-trade ratios, spreads and protections.
WITH traded AS (
    SELECT date, venue, mpid, count(*) FILTER (NOT routed) AS fills, sum(qty) FILTER (NOT routed) AS volume,
        count(*) AS all_fills, sum(qty) AS filled_qty,
        sum(qty) FILTER (liquidity = 'maker') AS maker_volume,
        sum(qty) FILTER (liquidity = 'taker') AS taker_volume,
        sum(qty) FILTER (liquidity = 'auction') AS auction_volume,
        sum(qty) FILTER (routed) AS routed_volume,
        total(if(routed, 0, notional)) AS notional,
        total(charge * (charge > 0)::INT) AS fees, total(-charge * (charge < 0)::INT) AS rebates, total(charge) AS net_fees,
        weighted(effective_spread, qty) AS effective_spread,
        ratio(sum(effective_spread * qty), sum(quoted_spread * qty)) AS effective_over_quoted,
        weighted(earned_spread, qty) AS earned_spread
    FROM (SELECT *, if(has_rate(liquidity), fee, 0) AS charge FROM fill_costs)
    GROUP BY ALL
),
marked AS (
    SELECT date, venue, mpid, sum(markout_dollars) AS markout_1m
    FROM markouts
    WHERE horizon_ms = 60000
    GROUP BY ALL
),
entered AS (SELECT date, venue, mpid, count(*) AS orders, sum(qty) AS ordered_qty FROM orders GROUP BY ALL),
canceled AS (
    SELECT date, venue, mpid, count(*) AS cancels,
        -- What the exchange pulls is not held against a member.
        sum(qty) FILTER (reason IN ('member', 'replaced', 'unfilled', 'mass_cancel', 'slap')) AS deleted_qty
    FROM cancels
    GROUP BY ALL
),
refused AS (SELECT date, venue, mpid, count(*) AS rejects FROM rejects GROUP BY ALL),
protected AS (
    SELECT date, venue, mpid, count(*) FILTER (kind = 'arm') AS arm_triggers, count(*) FILTER (kind = 'mass_cancel') AS mass_cancels,
        count(*) AS triggers
    FROM triggers
    WHERE action = 'trigger'
    GROUP BY ALL
),
amended AS (
    SELECT date, venue, mpid, count(*) FILTER (action = 'bust') AS busts, count(*) FILTER (action = 'correction') AS corrections
    FROM amendments
    GROUP BY ALL
)
SELECT date, venue, mpid, firm, role,
    coalesce(t.fills, 0) AS fills,
    coalesce(t.volume, 0) AS volume,
    coalesce(t.maker_volume, 0) AS maker_volume,
    coalesce(t.taker_volume, 0) AS taker_volume,
    ratio(coalesce(t.maker_volume, 0), t.volume) AS maker_share,
    ratio(coalesce(t.volume, 0), sum(t.volume) OVER (PARTITION BY date, venue)) AS market_share,
    -- With no fills the money is zero; with an unpriced fill it is unknown.
    if(t.fills IS NULL, 0, t.notional) AS notional,
    if(t.fills IS NULL, 0, t.fees) AS fees,
    if(t.fills IS NULL, 0, t.rebates) AS rebates,
    if(t.fills IS NULL, 0, t.net_fees) AS net_fees,
    coalesce(e.orders, 0) AS orders,
    coalesce(e.ordered_qty, 0) AS ordered_qty,
    ratio(coalesce(t.filled_qty, 0), e.ordered_qty) AS fill_rate,
    ratio(e.orders, t.all_fills) AS orders_per_fill,
    round((e.ordered_qty + coalesce(c.deleted_qty, 0)) / greatest(t.filled_qty, 1) - 1, 6) AS order_to_trade,
    t.effective_spread, t.effective_over_quoted, t.earned_spread, m.markout_1m,
    coalesce(c.cancels, 0) AS cancels,
    coalesce(r.rejects, 0) AS rejects,
    coalesce(p.arm_triggers, 0) AS arm_triggers,
    coalesce(p.mass_cancels, 0) AS mass_cancels,
    coalesce(p.triggers, 0) AS triggers,
    coalesce(t.auction_volume, 0) AS auction_volume,
    coalesce(t.routed_volume, 0) AS routed_volume,
    coalesce(t.auction_volume, 0) + coalesce(t.routed_volume, 0) AS unpriced_volume,
    coalesce(a.busts, 0) AS busts,
    coalesce(a.corrections, 0) AS corrections
FROM members
LEFT JOIN traded t USING (date, venue, mpid)
LEFT JOIN marked m USING (date, venue, mpid)
LEFT JOIN entered e USING (date, venue, mpid)
LEFT JOIN canceled c USING (date, venue, mpid)
LEFT JOIN refused r USING (date, venue, mpid)
LEFT JOIN protected p USING (date, venue, mpid)
LEFT JOIN amended a USING (date, venue, mpid)
ORDER BY date, venue, mpid;
