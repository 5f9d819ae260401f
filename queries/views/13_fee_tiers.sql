-- The day's fee schedule, in the shape that pricing needs.

-- A fee by origin goes to the nearest cent, halves away from zero. Every total is a sum of these.
CREATE OR REPLACE MACRO fill_fee(rate, qty) AS round(rate::DECIMAL(38,6) * qty, 2)::DECIMAL(38,6);

-- A fee by liquidity code is a fraction of a cent a share, so it is not rounded to the cent.
-- Below $1 a percentage of the value can take the rate's place, and that goes to the nearest millionth.
CREATE OR REPLACE MACRO value_percent_at(price, sub_dollar_percent) AS CASE WHEN price < 1 THEN sub_dollar_percent END;
CREATE OR REPLACE MACRO code_fee(rate, percent, price, qty) AS
    coalesce(round(price::DECIMAL(38,6) * qty * percent * 0.01, 6), rate::DECIMAL(38,6) * qty)::DECIMAL(38,6);

CREATE OR REPLACE MACRO in_tier(volume, tier_volume, next_volume) AS volume >= tier_volume AND coalesce(volume < next_volume, true);

-- One row per tier. A day without tiers, or without a schedule, has only the first.
CREATE OR REPLACE VIEW fee_tiers AS
SELECT *, lead(tier_volume) OVER (PARTITION BY date, venue ORDER BY tier) AS next_volume
FROM (
    SELECT DISTINCT date, venue, coalesce(tier, 1) AS tier, coalesce(tier_volume, 0) AS tier_volume, coalesce(origin, liquidity_code) IS NOT NULL AS scheduled
    FROM (SELECT DISTINCT date, venue FROM sessions)
    LEFT JOIN fee_rates USING (date, venue)
);

-- One row per tier, origin, kind of class and liquidity that has a rate.
CREATE OR REPLACE VIEW tier_rates AS
SELECT date, venue, coalesce(tier, 1) AS tier, origin, penny, liquidity, fee_rate
FROM fee_rates
UNPIVOT (fee_rate FOR liquidity IN (maker AS 'maker', taker AS 'taker', opening AS 'auction', routed AS 'routed'));

-- One row per tier and liquidity code that has a rate.
CREATE OR REPLACE VIEW code_rates AS
SELECT date, venue, coalesce(tier, 1) AS tier, liquidity_code, rate AS code_rate, sub_dollar_percent
FROM fee_rates
WHERE liquidity_code IS NOT NULL;
