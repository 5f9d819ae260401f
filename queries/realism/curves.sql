-- The distributions and curves behind realism/facts, as points.
WITH seconds AS MATERIALIZED (FROM realism_seconds),
returns AS MATERIALIZED (FROM realism_returns),
placed AS MATERIALIZED (FROM realism_orders),
samples AS (
    UNPIVOT (SELECT subject, qty::DOUBLE AS order_size, gap, to_cancel, to_fill FROM placed) ON COLUMNS(* EXCLUDE subject) INTO NAME curve VALUE x
    UNION ALL
    UNPIVOT (SELECT subject, spread::DOUBLE AS spread, (bid_qty + ask_qty) / 2 AS depth FROM seconds) ON spread, depth INTO NAME curve VALUE x
),
-- The share at or below each of twelve points to a power of ten.
cumulative AS (
    SELECT subject, curve, pow(10, notch / 12) AS x, sum(n) OVER (PARTITION BY subject, curve ORDER BY notch) / sum(n) OVER (PARTITION BY subject, curve) AS y
    FROM (SELECT subject, curve, ceil(round(log10(greatest(x, 1e-6)) * 12, 9)) AS notch, count(*) AS n FROM samples GROUP BY ALL)
),
placement AS (
    SELECT subject, 'placement', cents / 100, avg((behind * 100 <= cents)::INT)
    FROM placed, range(-10, 21) AS grid(cents)
    WHERE behind IS NOT NULL
    GROUP BY subject, cents
),
-- Each half-hour's pace against the day's, at its middle in minutes from the start.
intraday AS (
    SELECT subject, 'intraday', avg(period) * 5 + 2.5, avg(volume) / nullif(any_value(usual), 0)
    FROM (SELECT *, avg(volume) OVER (PARTITION BY subject) AS usual FROM realism_volumes)
    GROUP BY subject, period // 6
),
points AS (
    FROM cumulative
    UNION ALL FROM placement
    UNION ALL FROM intraday
    UNION ALL SELECT subject, 'kurtosis', horizon, kurtosis(r * 1e4) FROM returns GROUP BY subject, horizon
    UNION ALL SELECT subject, series || '_memory', lag, correlation FROM realism_memory
)
SELECT date, venue, underlying AS symbol, curve, round(x, 9) AS x, round(y, 6) AS y
FROM points JOIN realism_subjects USING (subject)
WHERE isfinite(y)
ORDER BY subject, curve, x
