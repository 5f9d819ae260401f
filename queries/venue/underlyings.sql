-- The day by underlying: volume, VWAP and the time-weighted quoted spread. Hidden executions count.
WITH traded AS (
    SELECT date, venue, underlying, count(*) AS trades, sum(qty) AS volume, sum(qty * hidden::INT) AS hidden_volume,
        sum(qty * auction::INT) AS auction_volume,
        total(notional) AS notional, weighted(price::DECIMAL(38,6), qty) AS vwap, min(price) AS low, max(price) AS high
    FROM trades
    GROUP BY ALL
),
routed AS (SELECT date, venue, underlying, sum(qty) AS routed_volume FROM fills WHERE liquidity = 'routed' GROUP BY ALL),
quoted AS (SELECT date, venue, underlying, ratio(sum(spread_ns), sum(quoted_ns)) AS spread FROM spreads GROUP BY ALL)
SELECT date, venue, underlying, instruments, coalesce(t.trades, 0) AS trades, coalesce(t.volume, 0) AS volume,
    coalesce(t.hidden_volume, 0) AS hidden_volume, if(t.trades IS NULL, 0, t.notional) AS notional, vwap, low, high, spread,
    coalesce(t.auction_volume, 0) AS auction_volume, coalesce(routed_volume, 0) AS routed_volume
FROM (SELECT date, venue, underlying, count(*) AS instruments FROM instruments GROUP BY ALL)
LEFT JOIN traded t USING (date, venue, underlying)
LEFT JOIN routed USING (date, venue, underlying)
LEFT JOIN quoted USING (date, venue, underlying)
ORDER BY date, venue, volume DESC, underlying;
