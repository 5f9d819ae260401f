-- Static arbitrage beyond the spread in each option class's national best quotes, by kind, sampled every half hour.
-- A check buys at offers and sells at bids. `worst` is the largest sure profit, in dollars a share, and
-- `worst_symbol` and `worst_ts` say where to look. With no bid an option sells for nothing; with no offer it cannot be bought.
WITH classes AS (
    SELECT date, venue, engine, underlying, opens, closes
    FROM (SELECT DISTINCT date, venue, engine, underlying FROM instruments WHERE product = 'option')
    JOIN sessions USING (date, venue, engine)
),
times AS (
    SELECT date, venue, engine, underlying,
        unnest(range(epoch_ns(opens) + 900000000000, epoch_ns(closes), 1800000000000)) AS due_ns
    FROM classes
),
stock AS (SELECT date, venue, underlying, epoch_ns(ts) AS moved_ns, arg_max(price, seq) AS spot FROM underlying_prices GROUP BY ALL),
-- A class must be open, and its quotes must have had 50 ms to follow the stock's last move.
samples AS MATERIALIZED (
    SELECT t.*, s.spot
    FROM times t
    ASOF LEFT JOIN stock s ON s.date = t.date AND s.venue = t.venue AND s.underlying = t.underlying AND t.due_ns >= s.moved_ns
    SEMI JOIN phases p ON p.date = t.date AND p.venue = t.venue AND p.underlying = t.underlying
        AND p.state = 'open' AND t.due_ns >= epoch_ns(p.starts) AND t.due_ns < epoch_ns(p.ends)
    WHERE coalesce(t.due_ns - s.moved_ns >= 50000000, true)
),
asked AS MATERIALIZED (
    SELECT s.*, symbol, expiry, strike, put_call
    FROM samples s
    JOIN instruments i USING (date, venue, engine, underlying)
    -- An adjusted series delivers something other than the stock.
    WHERE product = 'option' AND multiplier = 100 AND NOT regexp_matches(symbol, '^\S*[A-Z]\d *\d{6}[CP]\d{8}$')
),
chain AS MATERIALIZED (
    SELECT date, venue, underlying, due_ns, symbol, expiry, strike, put_call, spot,
        dense_rank() OVER (ORDER BY date, venue, underlying, due_ns) AS sample,
        coalesce(q.nbb, 0) AS bid, q.nbo AS ask,
        -- These indexes' options cannot be exercised early or hedged with shares.
        underlying NOT IN ('DJX', 'NDX', 'RUT', 'SPIKE', 'SPX', 'VIX', 'XSP') AS american,
        -- The lake knows no interest or dividends, so parity allows for up to 10% a year of them.
        0.10 * (expiry - date + 1) / 365 AS carry,
        -- Rises toward the dearer end of an expiry: low strikes for calls, high ones for puts.
        if(put_call = 'call', -strike, strike) AS depth
    FROM asked
    JOIN quotes_at('asked') q USING (date, venue, engine, underlying, symbol, due_ns)
    WHERE q.nbb IS NOT NULL OR q.nbo IS NOT NULL
),
-- An option is worth at least its exercise, and at most the stock or the strike. The stock's price is rounded to a cent.
bounds AS (
    SELECT sample, symbol, greatest(
        if(american, depth + if(put_call = 'call', spot, -spot) - ask - 0.01, NULL),
        if(put_call = 'put', bid - strike, if(american, bid - spot - 0.01, NULL))) AS profit
    FROM chain
),
-- Of any two strikes, the dearer is worth no less than the other, and no more than their difference above it.
verticals AS (
    SELECT sample, symbol, greatest(max(bid) OVER cheaper - ask, bid - depth - min(ask - depth) OVER cheaper) AS profit
    FROM chain
    WINDOW cheaper AS (PARTITION BY sample, expiry, put_call ORDER BY depth RANGE BETWEEN UNBOUNDED PRECEDING AND 0.001 PRECEDING)
),
-- Prices are convex in the strike. The wings are 1, 2, 4 and 8 strikes from the body.
wings AS (
    SELECT sample, symbol, strike, bid,
        lag(strike, reach) OVER strikes AS low, lag(ask, reach) OVER strikes AS low_ask,
        lead(strike, reach) OVER strikes AS high, lead(ask, reach) OVER strikes AS high_ask
    FROM chain, (VALUES (1), (2), (4), (8)) reaches(reach)
    WINDOW strikes AS (PARTITION BY sample, expiry, put_call, reach ORDER BY strike, symbol)
),
butterflies AS (
    SELECT sample, symbol, bid - (low_ask::DOUBLE * (high - strike) + high_ask::DOUBLE * (strike - low)) / (high - low) AS profit
    FROM wings
    WHERE low < high
),
-- An American option is worth no less than any that expires before it.
calendars AS (
    SELECT sample, symbol, max(bid) OVER earlier - ask AS profit
    FROM chain
    WHERE american
    WINDOW earlier AS (PARTITION BY sample, strike, put_call ORDER BY expiry ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
-- A call less a put, plus the strike, is the forward: `sells_at` and `buys_at` are its bid and offer.
forwards AS (
    SELECT sample, c.symbol, expiry, strike, c.spot, c.american, c.carry,
        c.bid - p.ask + strike AS sells_at, c.ask - p.bid + strike AS buys_at
    FROM chain c
    JOIN chain p USING (sample, expiry, strike)
    WHERE c.put_call = 'call' AND p.put_call = 'put'
),
parities AS (
    SELECT sample, symbol, greatest(sells_at - spot - carry * strike, spot - buys_at - carry * spot) - 0.01 AS profit
    FROM forwards
    WHERE american
),
-- A box buys the forward at one strike and sells it at another. Early exercise would break it.
boxes AS (
    SELECT sample, a.symbol, a.sells_at - b.buys_at - a.carry * abs(a.strike - b.strike) AS profit
    FROM forwards a
    JOIN forwards b USING (sample, expiry)
    WHERE NOT a.american AND a.strike <> b.strike
),
checks AS (
    SELECT 'bound' AS kind, sample, symbol, round(profit, 6) AS profit FROM bounds
    UNION ALL SELECT 'vertical', sample, symbol, round(profit, 6) FROM verticals
    UNION ALL SELECT 'butterfly', sample, symbol, round(profit, 6) FROM butterflies
    UNION ALL SELECT 'calendar', sample, symbol, round(profit, 6) FROM calendars
    UNION ALL SELECT 'parity', sample, symbol, round(profit, 6) FROM parities
    UNION ALL SELECT 'box', sample, symbol, round(profit, 6) FROM boxes
)
SELECT date, venue, underlying, kind, count(DISTINCT sample) AS samples, count(*) AS checks,
    count(*) FILTER (profit > 0) AS violations,
    (max(profit) FILTER (profit > 0))::DECIMAL(18, 6) AS worst,
    arg_max(symbol, (profit, symbol, due_ns)) FILTER (profit > 0) AS worst_symbol,
    make_timestamp_ns(arg_max(due_ns, (profit, symbol, due_ns)) FILTER (profit > 0)) AS worst_ts
FROM checks
JOIN (SELECT DISTINCT sample, date, venue, underlying, due_ns FROM chain) USING (sample)
WHERE profit IS NOT NULL
GROUP BY ALL
ORDER BY ALL;
