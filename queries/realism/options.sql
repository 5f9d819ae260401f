-- An options day's order flow, in the terms of the published rules of thumb.
WITH series AS MATERIALIZED (
    SELECT date, venue, engine, symbol, underlying, strike, put_call, expiry = min(expiry) OVER (PARTITION BY date, venue, underlying) AS nearest
    FROM instruments
    WHERE product = 'option'
),
-- Near the money is within 5% of the underlying's median price that day.
listed AS MATERIALIZED (
    SELECT *, abs(strike - stock) <= 0.05 * stock AS near
    FROM series
    LEFT JOIN (SELECT date, venue, underlying, median(price) AS stock FROM underlying_prices GROUP BY ALL) USING (date, venue, underlying)
),
traded AS MATERIALIZED (
    SELECT date, venue, l.underlying, qty, put_call, near, nearest, seconds_between(opens, t.ts) / 60 AS minute, seconds_between(opens, closes) / 60 AS minutes
    FROM trades t
    JOIN listed l USING (date, venue, engine, symbol)
    JOIN sessions USING (date, venue, engine)
),
quoted AS (
    SELECT date, venue, count(*) AS quotes
    FROM orders SEMI JOIN series USING (date, venue, symbol)
    WHERE origin = 'market_maker' AND tif <> 'ioc'
    GROUP BY ALL
),
-- Concentration is a share of the volume over the same share of what is listed. It says nothing if that is all or none.
even AS (
    SELECT date, venue, nullif(nullif(avg(near::INT), 0), 1) AS near_listed, nullif(avg(nearest::INT), 1) AS nearest_listed,
        nullif(count(DISTINCT underlying), 1) AS classes
    FROM listed
    GROUP BY ALL
),
busiest AS (SELECT date, venue, max(qty) AS busiest FROM (SELECT date, venue, underlying, sum(qty) AS qty FROM traded GROUP BY ALL) GROUP BY ALL),
sides AS (
    SELECT date, venue, sum(qty * (origin LIKE '%customer')::INT) / sum(qty) AS customers, sum(qty * (origin LIKE '%market_maker')::INT) / sum(qty) AS makers,
        sum(qty * (origin IN ('firm', 'broker_dealer'))::INT) / sum(qty) AS firms
    FROM fills SEMI JOIN series USING (date, venue, symbol)
    WHERE liquidity <> 'routed'
    GROUP BY ALL
),
sums AS (
    SELECT date, venue, count(*) AS observations, sum(qty) AS volume,
        median(qty) AS median_trade_size, avg(qty) AS mean_trade_size, avg((qty = 1)::INT) AS one_lots,
        2 * count_if(qty IN (5, 10, 50, 100)) / nullif(count_if(qty IN (4, 6, 9, 11, 49, 51, 99, 101)), 0) AS round_trades,
        quantile_cont(qty, 0.99) / median(qty) AS trade_size_tail,
        sum(qty * (put_call = 'call')::INT) / sum(qty) AS call_share,
        sum(qty * (minute < 30)::INT) / sum(qty) AS first_half_hour,
        sum(qty * (minute >= minutes / 2 - 15 AND minute < minutes / 2 + 15)::INT) / sum(qty) AS middle_half_hour,
        sum(qty * (minute >= minutes - 30 AND minute < minutes)::INT) / sum(qty) AS last_half_hour,
        sum(qty * near::INT) AS near_volume, sum(qty * nearest::INT) AS nearest_volume
    FROM traded
    GROUP BY ALL
),
measured AS (
    SELECT sums.* EXCLUDE (volume, near_volume, nearest_volume), quotes / observations AS quotes_per_trade,
        customers AS customer_share, makers AS market_maker_share, firms AS firm_share,
        near_volume / volume / near_listed AS near_the_money, nearest_volume / volume / nearest_listed AS nearest_expiry,
        busiest / volume * classes AS busiest_class
    FROM sums JOIN even USING (date, venue) JOIN busiest USING (date, venue) LEFT JOIN sides USING (date, venue) LEFT JOIN quoted USING (date, venue)
)
SELECT date, venue, fact, round(value, 9) AS value, observations
FROM measured UNPIVOT INCLUDE NULLS (value FOR fact IN (COLUMNS(* EXCLUDE (date, venue, observations))))
ORDER BY ALL
