-- One row per option series and snapshot time: its quotes, implied volatility and greeks.
-- It reads `exported` (date, venue, symbol), `sampling` (interval_ns, rate, and the snapshots wanted: first_ns to last_ns),
-- `expiries` (expiry, expires_ns) and export/black.
WITH listed AS MATERIALIZED (
    -- The root tells an adjusted series, which delivers something else, from the standard one.
    SELECT date, venue, engine, underlying, symbol, rtrim(left(symbol, 6)) AS root, expiry, strike, put_call, multiplier,
        (date, venue, symbol) IN (SELECT (date, venue, symbol) FROM exported) AS wanted
    FROM instruments
    WHERE product = 'option'
    -- The forward needs the whole expiry, however few of its series are wanted.
    QUALIFY bool_or(wanted) OVER (PARTITION BY date, venue, underlying, expiry)
),
times AS MATERIALIZED (
    SELECT date, venue, engine, underlying,
        unnest(range(first_ns, least(last_ns, epoch_ns(coalesce(ends, closes))) + 1, interval_ns)) AS due_ns
    FROM (SELECT DISTINCT date, venue, engine, underlying FROM listed)
    JOIN sessions USING (date, venue, engine)
    LEFT JOIN class_days USING (date, venue, engine, underlying)
    CROSS JOIN sampling
),
asked AS (FROM listed JOIN times USING (date, venue, engine, underlying)),
spots AS (
    SELECT t.*, p.price AS underlying_price
    FROM times t
    ASOF LEFT JOIN (
        SELECT date, venue, engine, underlying, epoch_ns(ts) AS ns, arg_max(price, seq) AS price
        FROM underlying_prices SEMI JOIN listed USING (date, venue, underlying)
        GROUP BY ALL
    ) p ON p.date = t.date AND p.venue = t.venue AND p.engine = t.engine AND p.underlying = t.underlying AND t.due_ns >= p.ns
),
quoted AS MATERIALIZED (
    SELECT *, greatest(expires_ns - due_ns, 0) / (365 * 86400e9) AS years, exp(-rate * years) AS discount
    FROM quotes_at('asked')
    JOIN listed USING (date, venue, engine, underlying, symbol)
    JOIN spots USING (date, venue, engine, underlying, due_ns)
    LEFT JOIN expiries USING (expiry)
    CROSS JOIN sampling
),
-- Put-call parity, at the three strikes nearest the money, where early exercise distorts it least.
parities AS (
    SELECT date, venue, engine, underlying, root, expiry, due_ns, list_median(arg_min(strike + gap / discount, (abs(gap), strike), 3)) AS parity
    FROM (
        SELECT date, venue, engine, underlying, root, expiry, due_ns, strike, any_value(discount) AS discount,
            max(mid) FILTER (put_call = 'call') - max(mid) FILTER (put_call = 'put') AS gap
        FROM quoted
        GROUP BY ALL
    )
    WHERE gap IS NOT NULL
    GROUP BY ALL
    HAVING parity > 0
),
priced AS MATERIALIZED (
    SELECT *, row_number() OVER () AS id, if(put_call = 'call', 1, -1) AS way, abs(ln(forward / strike)) AS distance,
        CASE WHEN years > 0 THEN (mid / discount - greatest(way * (forward - strike), 0)) / sqrt(forward * strike) END AS worth
    FROM (
        SELECT *, coalesce(parity, CASE WHEN underlying_price > 0 AND NOT regexp_matches(root, '\d$') THEN underlying_price / discount END) AS forward
        FROM quoted
        LEFT JOIN parities USING (date, venue, engine, underlying, root, expiry, due_ns)
        WHERE wanted
    )
),
fitted AS (
    SELECT *, deviation / sqrt(years) AS volatility, ln(forward / strike) / deviation + deviation / 2 AS d1,
        way * d1 AS own_d1, way * (d1 - deviation) AS own_d2
    FROM priced
    LEFT JOIN implied_deviations('priced') USING (id)
),
-- The discounted forward stands for the stock less the dividends due before expiry, and the greeks hold those dividends fixed.
parts AS (
    SELECT *, discount * forward AS prepaid, normal_density(d1) AS density, way * normal_below(own_d1) AS delta,
        way * discount * strike * normal_below(own_d2) AS borrowed
    FROM fitted
)
SELECT date, venue, make_timestamp_ns(due_ns) AS ts, symbol, underlying, expiry, strike, put_call, multiplier,
    bid, bid_qty, ask, ask_qty, nbb, nbb_qty, nbo, nbo_qty, mid::DECIMAL(18,6) AS mid, underlying_price,
    forward, CASE WHEN parity IS NOT NULL THEN 'parity' WHEN forward IS NOT NULL THEN 'underlying' END AS forward_basis, years,
    volatility AS iv, delta, density / (prepaid * deviation) AS gamma, prepaid * density * sqrt(years) / 100 AS vega,
    -(prepaid * density * deviation / (2 * years) + rate * borrowed) / 365 AS theta, years * borrowed / 100 AS rho
FROM parts
ORDER BY due_ns, symbol
