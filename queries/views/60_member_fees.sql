-- Fees in the tier that a firm has reached. Each view looks only backward, so later days never change a day's rows.

-- One row per MPID's day: its firm's volume in the month so far, and the tier that this reaches in the day's schedule.
CREATE OR REPLACE VIEW member_tiers AS
WITH own AS (SELECT date, venue, mpid, sum(qty) AS volume FROM daily_volume WHERE NOT routed GROUP BY ALL),
so_far AS (
    SELECT date, venue, mpid, firm, date_trunc('month', date)::DATE AS month,
        -- An MPID with no known firm stands alone.
        sum(coalesce(volume, 0)) OVER (PARTITION BY venue, month, firm, if(firm IS NULL, mpid, NULL) ORDER BY date) AS firm_volume,
        sum(coalesce(volume, 0)) OVER (PARTITION BY venue, month, firm, mpid ORDER BY date) AS month_volume
    FROM members
    LEFT JOIN own USING (date, venue, mpid)
)
FROM so_far
JOIN fee_tiers USING (date, venue)
WHERE in_tier(firm_volume, tier_volume, next_volume);

-- One row per MPID, class and rate that applied.
CREATE OR REPLACE VIEW fee_lines AS
SELECT *, charged(amount, liquidity, scheduled) AS net_fees,
    net_fees * (net_fees > 0)::INT AS fees, -net_fees * (net_fees < 0)::INT AS rebates
FROM daily_fees
SEMI JOIN member_tiers USING (date, venue, mpid, tier);

-- One row per fill, with its fee.
CREATE OR REPLACE VIEW priced_trades AS
WITH rated AS (
    SELECT * EXCLUDE (fee_rate, code_rate, sub_dollar_percent), rate_for(value_percent_at(price, sub_dollar_percent), stated_fee, currency) AS value_percent,
        CASE WHEN value_percent IS NULL THEN rate_for(coalesce(code_rate, fee_rate), stated_fee, currency) END AS fee_rate
    FROM daily_trades
    JOIN (SELECT date, venue, mpid, tier, scheduled FROM member_tiers) USING (date, venue, mpid)
    LEFT JOIN tier_rates USING (date, venue, tier, origin, penny, liquidity)
    LEFT JOIN code_rates USING (date, venue, tier, liquidity_code)
)
SELECT *, fee_of(stated_fee, liquidity_code, fee_rate, value_percent, price, qty) AS fee FROM rated;

-- One row per MPID's day and tier: what its month so far would cost there. Each day keeps its own schedule,
-- and takes from it the tier that the same volume reaches.
CREATE OR REPLACE VIEW month_costs AS
WITH days AS (
    SELECT date, venue, mpid, firm, month, t.tier_volume, t.next_volume, coalesce(f.priced, true) AS priced, coalesce(f.cost, 0) AS cost
    FROM (SELECT date, venue, mpid, firm, month FROM member_tiers)
    JOIN fee_tiers t USING (date, venue)
    LEFT JOIN (
        SELECT date, venue, mpid, tier, total(in_dollars(charged(amount, liquidity, scheduled), currency)) AS cost, cost IS NOT NULL AS priced
        FROM daily_fees
        GROUP BY date, venue, mpid, tier
    ) f USING (date, venue, mpid, tier)
)
SELECT m.date, m.venue, m.mpid, m.firm, m.month, t.tier, t.tier_volume, t.tier = m.tier AS reached,
    total(if(d.priced, d.cost, NULL)) AS month_fees,
    total(CASE WHEN d.date = m.date THEN 0 WHEN d.priced THEN d.cost END) AS earlier_fees
FROM member_tiers m
JOIN fee_tiers t USING (date, venue)
JOIN days d ON d.venue = m.venue AND d.mpid = m.mpid AND d.month = m.month AND d.firm IS NOT DISTINCT FROM m.firm AND d.date <= m.date
WHERE in_tier(if(t.tier = m.tier, m.firm_volume, t.tier_volume), d.tier_volume, d.next_volume)
GROUP BY ALL;

-- One row per MPID's day, in dollars. `true_up` reprices its earlier days, so a month's net_fees and true_up add up to its last month_fees.
CREATE OR REPLACE VIEW member_fees AS
WITH today AS (
    SELECT date, venue, mpid, total(in_dollars(COLUMNS(['fees', 'rebates', 'net_fees']), currency)),
        sum(if(amount IS NULL, qty, 0)) AS unpriced_volume
    FROM fee_lines
    GROUP BY ALL
)
SELECT date, venue, mpid, tier,
    -- With no fills the money is zero; with an unpriced fill it is unknown.
    if(t.mpid IS NULL, 0, t.fees) AS fees, if(t.mpid IS NULL, 0, t.rebates) AS rebates, if(t.mpid IS NULL, 0, t.net_fees) AS net_fees,
    coalesce(t.unpriced_volume, 0) AS unpriced_volume,
    earlier_fees - lag(month_fees, 1, 0) OVER (PARTITION BY venue, month, firm, mpid ORDER BY date) AS true_up, month_fees
FROM month_costs
LEFT JOIN today t USING (date, venue, mpid)
WHERE reached;
