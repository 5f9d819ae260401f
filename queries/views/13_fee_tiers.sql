-- The day's fee schedule, in the shape that pricing needs.

-- The one rounding rule: a fill's fee goes to the nearest cent, halves away from zero. Every total is a sum of these.
CREATE OR REPLACE MACRO fill_fee(rate, qty) AS round(rate::DECIMAL(38,6) * qty, 2)::DECIMAL(38,6);

CREATE OR REPLACE MACRO in_tier(volume, tier_volume, next_volume) AS volume >= tier_volume AND coalesce(volume < next_volume, true);

-- One row per tier. A day without tiers, or without a schedule, has only the first.
CREATE OR REPLACE VIEW fee_tiers AS
SELECT *, lead(tier_volume) OVER (PARTITION BY date, venue ORDER BY tier) AS next_volume
FROM (
    SELECT DISTINCT date, venue, coalesce(tier, 1) AS tier, coalesce(tier_volume, 0) AS tier_volume, origin IS NOT NULL AS scheduled
    FROM (SELECT DISTINCT date, venue FROM sessions)
    LEFT JOIN fee_rates USING (date, venue)
);

-- One row per tier, origin, kind of class and liquidity that has a rate.
CREATE OR REPLACE VIEW tier_rates AS
SELECT date, venue, coalesce(tier, 1) AS tier, origin, penny, liquidity, fee_rate
FROM fee_rates
UNPIVOT (fee_rate FOR liquidity IN (maker AS 'maker', taker AS 'taker', opening AS 'auction', routed AS 'routed'));
