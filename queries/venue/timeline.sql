-- Volume, VWAP and quoted spread by underlying, five minutes at a time.
WITH traded AS (
    SELECT date, venue, underlying, bucket(ts, 5) AS starts, count(*) AS trades, sum(qty) AS volume,
        weighted(price::DECIMAL(38,6), qty) AS vwap
    FROM trades
    GROUP BY ALL
),
priced AS (
    SELECT date, venue, underlying, bucket(ts, 5) AS starts, arg_max(price, seq) AS underlying_price
    FROM underlying_prices
    GROUP BY ALL
)
SELECT date, venue, underlying, starts, coalesce(t.trades, 0) AS trades, coalesce(t.volume, 0) AS volume, vwap,
    ratio(spread_ns, quoted_ns) AS spread, underlying_price
FROM spreads
FULL JOIN traded t USING (date, venue, underlying, starts)
LEFT JOIN priced USING (date, venue, underlying, starts)
ORDER BY date, venue, underlying, starts;
