-- Members' totals against the venue's, which come from `trades` and the fee schedule by another road.
-- The tiers and the rounding are worked out again here on purpose: sharing them would check nothing.
WITH traded AS (
    SELECT date, venue, mpid, sum(size * sides) FILTER (liquidity IS DISTINCT FROM 'routed') AS volume FROM daily_billable GROUP BY ALL
),
months AS (
    SELECT date, venue, mpid,
        coalesce(sum(volume) OVER (PARTITION BY venue, year(date), month(date), firm, if(firm IS NULL, mpid, NULL) ORDER BY date), 0) AS so_far
    FROM members
    LEFT JOIN traded USING (date, venue, mpid)
),
rates AS (SELECT * REPLACE (coalesce(tier, 1) AS tier, coalesce(tier_volume, 0) AS tier_volume) FROM fee_rates),
reached AS (SELECT date, venue, mpid, max(tier) AS tier FROM months JOIN rates USING (date, venue) WHERE tier_volume <= so_far GROUP BY ALL),
billed AS (
    SELECT date, venue,
        CASE liquidity WHEN 'maker' THEN maker WHEN 'taker' THEN taker WHEN 'auction' THEN coalesce(opening, 0) WHEN 'routed' THEN coalesce(routed, 0) END AS unit_rate,
        (round(unit_rate::DECIMAL(38,6) * size, 2) * sides)::DECIMAL(38,6) AS amount
    FROM (FROM daily_billable WHERE liquidity_code IS NULL)
    LEFT JOIN reached USING (date, venue, mpid)
    LEFT JOIN rates USING (date, venue, tier, origin, penny)
    UNION ALL
    SELECT date, venue, coalesce(rate, CASE WHEN liquidity IN ('auction', 'routed') AND tier IS NOT NULL THEN 0 END) AS unit_rate,
        (coalesce(round(sub_dollar_price::DECIMAL(38,6) * sub_dollar_percent * size * 0.01, 6), unit_rate::DECIMAL(38,6) * size) * sides)::DECIMAL(38,6)
    FROM (FROM daily_billable WHERE liquidity_code IS NOT NULL)
    LEFT JOIN reached USING (date, venue, mpid)
    LEFT JOIN rates USING (date, venue, tier, liquidity_code)
),
-- A trade has two sides, and each member counts its own.
amounts AS (
    SELECT date, venue, 'venue' AS source, [2 * trades, 2 * volume::BIGINT, routed_volume::BIGINT, 2 * notional, 0, 0, 0] AS amounts FROM daily_venue
    UNION ALL
    SELECT date, venue, 'venue', [0, 0, 0, 0, amount * (amount > 0)::INT, -amount * (amount < 0)::INT, amount] FROM billed
    UNION ALL
    SELECT date, venue, 'members', [fills, qty::BIGINT, 0, notional, 0, 0, 0] FROM daily_volume WHERE NOT routed
    UNION ALL
    SELECT date, venue, 'members', [0, 0, qty::BIGINT, 0, 0, 0, 0] FROM daily_volume WHERE routed
    UNION ALL
    SELECT date, venue, 'members', [0, 0, 0, 0, fees, rebates, net_fees] FROM member_fees
),
totals AS (
    SELECT period, nth, total(if(source = 'members', amounts[nth], 0)) AS members_total, total(if(source = 'venue', amounts[nth], 0)) AS venue_total
    FROM amounts
    JOIN periods USING (date, venue)
    SEMI JOIN members USING (date, venue)
    ANTI JOIN daily_logs USING (date, venue)
    CROSS JOIN range(1, 8) figures(nth)
    GROUP BY period, nth
)
SELECT unnest(period), ['fills', 'volume', 'routed_volume', 'notional', 'fees', 'rebates', 'net_fees'][nth] AS figure,
    members_total, venue_total, (members_total - venue_total)::DECIMAL(38,6) AS unexplained
FROM totals
ORDER BY period, nth;
