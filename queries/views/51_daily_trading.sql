-- What members traded each day.

-- One row per standing fill of an MPID, with its notional.
CREATE OR REPLACE VIEW member_fills AS
SELECT date, venue, mpid, engine, seq, ts, trade_id, exec_id, order_id, client_order_id, symbol, underlying,
    side, price, qty, multiplier, price::DECIMAL(38,6) * qty * multiplier AS notional,
    liquidity, liquidity IS NOT DISTINCT FROM 'routed' AS routed, origin, contra_origin,
    coalesce(ticks, stated_ticks) <> 'nickel_dime' AS penny, bid, ask, nbb, nbo,
    paid_in(currency) AS currency, stated_fee, exec_ref, order_ref, client_ref, account, open_close, last_market,
    liquidity_code, display_of(liquidity_code, liquidity, hidden, price, nbb, nbo) AS display, nbbo_setter
FROM fills
LEFT JOIN (SELECT date, venue, symbol, multiplier, ticks FROM instruments) USING (date, venue, symbol)
WHERE mpid IS NOT NULL;

-- The same, with what each fill's order said about clearing.
CREATE OR REPLACE VIEW daily_trades AS
SELECT f.* REPLACE (
        coalesce(f.client_ref, o.client_ref) AS client_ref, coalesce(f.account, o.account) AS account, coalesce(f.open_close, o.open_close) AS open_close
    ), o.covered, o.cmta, o.clearing_account, o.text, o.capacity, o.short_sale
FROM member_fills f
LEFT JOIN singled_orders o USING (date, venue, engine, order_id, mpid);

-- One row per MPID, class, origin, liquidity and currency. Routed fills are here too, and are not volume.
CREATE OR REPLACE VIEW daily_volume AS
SELECT date, venue, mpid, underlying, origin, liquidity, routed, count(*) AS fills, sum(qty) AS qty, total(notional) AS notional, currency
FROM member_fills
GROUP BY ALL;

-- One row per MPID, stock, liquidity and display, for fills that have a liquidity code.
CREATE OR REPLACE VIEW daily_display AS
SELECT date, venue, mpid, underlying, liquidity, display, count(*) AS fills, sum(qty) AS qty, total(notional) AS notional,
    sum(if(nbbo_setter AND liquidity = 'maker', qty, 0)) AS setter_volume
FROM member_fills
WHERE liquidity_code IS NOT NULL
GROUP BY ALL;

-- One row per MPID, quarter of an hour and liquidity.
CREATE OR REPLACE VIEW daily_timeline AS
SELECT date, venue, mpid, bucket(ts, 15) AS starts, liquidity, sum(qty) AS qty
FROM member_fills
GROUP BY ALL;

-- What a fill adds to a total. Opening and routed fills with no rate in a schedule are left out; any other makes the total unknown.
CREATE OR REPLACE MACRO charged(fee, liquidity, scheduled) AS if(fee IS NULL AND scheduled AND liquidity IN ('auction', 'routed'), 0, fee);

-- The schedule is in dollars, and gives way to a fee that the source states.
CREATE OR REPLACE MACRO rate_for(rate, stated_fee, currency) AS CASE WHEN stated_fee IS NULL AND currency = 'USD' THEN rate END;

CREATE OR REPLACE MACRO fee_of(stated_fee, liquidity_code, rate, percent, price, qty) AS
    coalesce(stated_fee, if(liquidity_code IS NULL, fill_fee(rate, qty), code_fee(rate, percent, price, qty)));

-- One row per MPID, class, rate and tier: what the day's fills would cost in that tier. The month decides which one applies.
CREATE OR REPLACE VIEW daily_fees AS
WITH sizes AS (
    SELECT date, venue, mpid, underlying, origin, liquidity, penny, currency, stated_fee, qty AS size, count(*) AS fills,
        liquidity_code, CASE WHEN price < 1 AND liquidity_code IS NOT NULL THEN price END AS price
    FROM member_fills
    GROUP BY ALL
),
rated AS (
    SELECT *, rate_for(value_percent_at(price, sub_dollar_percent), stated_fee, currency) AS value_percent,
        CASE WHEN value_percent IS NULL THEN rate_for(coalesce(code_rate, fee_rate), stated_fee, currency) END AS unit_rate
    FROM sizes
    JOIN fee_tiers USING (date, venue)
    LEFT JOIN tier_rates USING (date, venue, tier, origin, penny, liquidity)
    LEFT JOIN code_rates USING (date, venue, tier, liquidity_code)
)
SELECT date, venue, mpid, underlying, origin, liquidity, penny, tier, unit_rate AS fee_rate,
    sum(size * fills) AS qty, sum(fee_of(stated_fee, liquidity_code, unit_rate, value_percent, price, size) * fills) AS amount,
    currency, stated_fee IS NOT NULL AS stated, scheduled, liquidity_code, value_percent
FROM rated
GROUP BY ALL;
