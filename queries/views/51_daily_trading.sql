-- What members traded each day. Only daily_trades reads the day's events; the rest add it up.

-- One row per standing fill of an MPID, with what its order said about clearing.
CREATE OR REPLACE VIEW daily_trades AS
SELECT date, venue, mpid, engine, f.seq, f.ts, f.trade_id, f.exec_id, order_id, f.client_order_id, symbol, f.underlying,
    f.side, f.price, f.qty, i.multiplier, f.price::DECIMAL(38,6) * f.qty * i.multiplier AS notional,
    f.liquidity, f.liquidity IS NOT DISTINCT FROM 'routed' AS routed, f.origin, f.contra_origin, i.ticks <> 'nickel_dime' AS penny,
    f.bid, f.ask, f.nbb, f.nbo, o.open_close, o.cmta, o.clearing_account, o.account, o.client_ref, o.covered, o.text
FROM fills f
LEFT JOIN (SELECT date, venue, symbol, multiplier, ticks FROM instruments) i USING (date, venue, symbol)
-- Most orders are quotes that say none of this, and leaving them out keeps the join small.
LEFT JOIN (
    FROM orders
    WHERE open_close IS NOT NULL OR cmta IS NOT NULL OR clearing_account IS NOT NULL OR account IS NOT NULL
        OR client_ref IS NOT NULL OR covered IS NOT NULL OR text IS NOT NULL
) o USING (date, venue, engine, order_id, mpid)
WHERE mpid IS NOT NULL;

-- One row per MPID, class, origin and liquidity. Routed fills are here too, and are not volume.
CREATE OR REPLACE VIEW daily_volume AS
SELECT date, venue, mpid, underlying, origin, liquidity, routed, count(*) AS fills, sum(qty) AS qty, total(notional) AS notional
FROM daily_trades
GROUP BY ALL;

-- One row per MPID, quarter of an hour and liquidity.
CREATE OR REPLACE VIEW daily_timeline AS
SELECT date, venue, mpid, bucket(ts, 15) AS starts, liquidity, sum(qty) AS qty
FROM daily_trades
GROUP BY ALL;

-- What a fill adds to a total. Opening and routed fills with no rate are left out; any other makes the total unknown.
CREATE OR REPLACE MACRO charged(fee, liquidity) AS if(fee IS NULL AND liquidity IN ('auction', 'routed'), 0, fee);

-- One row per MPID, class, rate and tier: what the day's fills would cost in that tier. The month decides which one applies.
CREATE OR REPLACE VIEW daily_fees AS
WITH sizes AS (SELECT date, venue, mpid, underlying, origin, liquidity, penny, qty AS size, count(*) AS fills FROM daily_trades GROUP BY ALL)
SELECT date, venue, mpid, underlying, origin, liquidity, penny, tier, fee_rate,
    sum(size * fills) AS qty, sum(fill_fee(fee_rate, size) * fills) AS amount
FROM sizes
JOIN fee_tiers USING (date, venue)
LEFT JOIN tier_rates USING (date, venue, tier, origin, penny, liquidity)
GROUP BY ALL;
