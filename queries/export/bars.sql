-- One row per symbol and interval in which it traded, after busts and corrections.
-- It reads `exported` (date, venue, symbol) and `sampling` (interval_ns).
WITH timed AS (
    -- Intervals count from the open, so that an hour's bar starts at 09:30. The second remainder is for trades before it.
    SELECT t.*, interval_ns, epoch_ns(t.ts) - ((epoch_ns(t.ts) - epoch_ns(s.opens)) % interval_ns + interval_ns) % interval_ns AS starts_ns
    FROM trades t
    SEMI JOIN exported USING (date, venue, symbol)
    JOIN sessions s USING (date, venue, engine)
    CROSS JOIN sampling
),
summed AS (
    SELECT date, venue, symbol, underlying, starts_ns, starts_ns + interval_ns AS ends_ns,
        arg_min(price, (ts, seq)) AS open, max(price) AS high, min(price) AS low, arg_max(price, (ts, seq)) AS close,
        sum(qty) AS volume, sum((price::DECIMAL(38,6) * 1000000)::HUGEINT * qty) AS millionths, count(*) AS trades
    FROM timed
    GROUP BY ALL
)
-- A bar is stamped with its end, when it becomes known. The average is rounded in integers, as decimals divide in floating point.
SELECT date, venue, make_timestamp_ns(ends_ns) AS ts, make_timestamp_ns(starts_ns) AS starts, symbol, underlying,
    open, high, low, close, volume::BIGINT AS volume,
    (((2 * millionths + sign(millionths) * volume) // (2 * volume))::DECIMAL(30,0) * 0.000001)::DECIMAL(18,6) AS vwap, trades
FROM summed
ORDER BY ends_ns, symbol
