-- What members traded each day.

-- One row per standing fill of an MPID, with its notional.
CREATE OR REPLACE VIEW member_fills AS
SELECT date, venue, mpid, engine, seq, ts, trade_id, exec_id, order_id, client_order_id, symbol, underlying,
    side, price, qty, multiplier, price::DECIMAL(38,6) * qty * multiplier AS notional,
    liquidity, liquidity IS NOT DISTINCT FROM 'routed' AS routed, origin, contra_origin, penny, bid, ask, nbb, nbo
FROM fills
LEFT JOIN (SELECT date, venue, symbol, multiplier, ticks <> 'nickel_dime' AS penny FROM instruments) USING (date, venue, symbol)
WHERE mpid IS NOT NULL;

-- The same, with what each fill's order said about clearing.
CREATE OR REPLACE VIEW daily_trades AS
SELECT f.*, o.client_ref, o.open_close, o.covered, o.cmta, o.clearing_account, o.account, o.text
FROM member_fills f
LEFT JOIN singled_orders o USING (date, venue, engine, order_id, mpid);

-- One row per MPID, class, origin and liquidity. Routed fills are here too, and are not volume.
CREATE OR REPLACE VIEW daily_volume AS
SELECT date, venue, mpid, underlying, origin, liquidity, routed, count(*) AS fills, sum(qty) AS qty, total(notional) AS notional
FROM member_fills
GROUP BY ALL;

-- One row per MPID, quarter of an hour and liquidity.
CREATE OR REPLACE VIEW daily_timeline AS
SELECT date, venue, mpid, bucket(ts, 15) AS starts, liquidity, sum(qty) AS qty
FROM member_fills
GROUP BY ALL;

-- What a fill adds to a total. Opening and routed fills with no rate are left out; any other makes the total unknown.
CREATE OR REPLACE MACRO charged(fee, liquidity) AS if(fee IS NULL AND liquidity IN ('auction', 'routed'), 0, fee);

-- One row per MPID, class, rate and tier: what the day's fills would cost in that tier. The month decides which one applies.
CREATE OR REPLACE VIEW daily_fees AS
WITH sizes AS (SELECT date, venue, mpid, underlying, origin, liquidity, penny, qty AS size, count(*) AS fills FROM member_fills GROUP BY ALL)
SELECT date, venue, mpid, underlying, origin, liquidity, penny, tier, fee_rate,
    sum(size * fills) AS qty, sum(fill_fee(fee_rate, size) * fills) AS amount
FROM sizes
JOIN fee_tiers USING (date, venue)
LEFT JOIN tier_rates USING (date, venue, tier, origin, penny, liquidity)
GROUP BY ALL;
