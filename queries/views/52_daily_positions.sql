-- What members were left holding each day, and what it was worth.

-- One row per MPID, series and currency. Routed fills are another exchange's, so they make no position here.
CREATE OR REPLACE VIEW daily_positions AS
SELECT date, venue, mpid, underlying, symbol, multiplier, expiry, strike, put_call,
    sum(if(side = 'buy', qty, 0)) AS bought, sum(if(side = 'sell', qty, 0)) AS sold,
    total(if(side = 'buy', notional, 0)) AS premium_paid, total(if(side = 'sell', notional, 0)) AS premium_received,
    -- The edge over the midpoint at each trade. A trade that had no midpoint has none, but in a log the midpoint is merely unknown.
    total(coalesce(midpoint(nbb, nbo) - price, if(shows_orders IS NULL, 0, NULL)) * if(side = 'buy', qty, -qty) * multiplier) AS trading_pnl,
    currency
FROM member_fills
LEFT JOIN (SELECT date, venue, symbol, expiry, strike, put_call FROM instruments) USING (date, venue, symbol)
LEFT JOIN daily_logs USING (date, venue)
WHERE NOT routed
GROUP BY ALL;

CREATE OR REPLACE MACRO intrinsic(put_call, strike, stock) AS greatest(if(put_call = 'call', stock - strike, strike - stock), 0);

-- One row per class that has closed: its underlying's last price, against which that day's expiries settle.
CREATE OR REPLACE VIEW daily_closes AS
SELECT date, venue, underlying, arg_max(price, seq) AS stock
FROM underlying_prices
JOIN class_days USING (date, venue, engine, underlying)
WHERE complete AND ts <= ends
GROUP BY ALL;

-- One row per series and currency that can be marked: its value a share at the close, or so far on a day under way.
CREATE OR REPLACE VIEW daily_marks AS
WITH cutoffs AS (
    -- The close pulls the venue's quotes, so the market that counts is the one just before it.
    SELECT date, venue, engine, underlying, make_timestamp_ns(epoch_ns(ends) - complete::INT) AS cutoff
    FROM class_days
),
-- Most series have a midpoint in the last minutes. Only the others need their whole day read.
late AS (
    SELECT date, venue, engine, underlying, symbol, seq, nbb, nbo
    FROM bbo
    JOIN cutoffs USING (date, venue, engine, underlying)
    WHERE ts >= (SELECT make_timestamp_ns(epoch_ns(min(cutoff)) - 600 * 1000000000::BIGINT) FROM cutoffs) AND ts <= cutoff
),
quiet AS (FROM instruments ANTI JOIN (FROM late WHERE nbb <= nbo) USING (date, venue, symbol)),
quoted AS (
    SELECT date, venue, symbol, arg_max(if(nbb <= nbo, nbb + nbo, NULL), seq) * 0.5 AS last_midpoint,
        arg_max_null(nbb, seq) AS last_bid, arg_max_null(nbo, seq) AS last_offer
    FROM (
        FROM late
        UNION ALL
        SELECT date, venue, engine, underlying, symbol, seq, nbb, nbo
        FROM (FROM bbo SEMI JOIN quiet USING (date, venue, symbol))
        JOIN cutoffs USING (date, venue, engine, underlying)
        WHERE ts <= cutoff
    )
    GROUP BY ALL
),
traded AS (SELECT date, venue, symbol, currency, arg_max(price, (ts, seq)) AS last_price FROM member_fills WHERE NOT routed GROUP BY ALL),
chosen AS (
    SELECT *, coalesce(last_midpoint, last_price) AS latest,
        CASE
            WHEN expiry <= date AND stock IS NOT NULL THEN 'intrinsic'
            WHEN last_bid <= last_offer THEN 'midpoint'
            -- The side that is left bounds an older price.
            WHEN last_offer IS NULL AND last_bid > latest THEN 'bid'
            WHEN last_bid IS NULL AND last_offer < latest THEN 'offer'
            WHEN last_midpoint IS NOT NULL THEN 'earlier_midpoint'
            WHEN last_price IS NOT NULL THEN 'last_trade'
        END AS mark_basis
    FROM (SELECT * EXCLUDE (currency) FROM instruments)
    LEFT JOIN quoted USING (date, venue, symbol)
    LEFT JOIN traded USING (date, venue, symbol)
    LEFT JOIN daily_closes USING (date, venue, underlying)
)
SELECT date, venue, symbol, mark_basis,
    CASE mark_basis
        WHEN 'intrinsic' THEN intrinsic(put_call, strike, stock)
        WHEN 'bid' THEN last_bid
        WHEN 'offer' THEN last_offer
        ELSE latest
    END::DECIMAL(18,7) AS mark, paid_in(currency) AS currency
FROM chosen
WHERE mark_basis IS NOT NULL;
