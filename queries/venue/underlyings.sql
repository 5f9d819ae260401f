-- The day by underlying: volume, VWAP and the time-weighted quoted spread. Hidden executions count.
WITH listed AS (
    SELECT period, underlying, max(instruments) AS instruments, sum(routed_volume) AS routed_volume
    FROM daily_venue_underlyings
    JOIN periods USING (date, venue)
    GROUP BY ALL
),
traded AS (
    SELECT period, underlying, sum(trades) AS trades, sum(volume) AS volume, sum(hidden_volume) AS hidden_volume,
        sum(midpoint_volume) AS midpoint_volume, sum(auction_volume) AS auction_volume,
        currency_of(currency) AS currency, unmixed(total(notional), currency) AS notional,
        unmixed(ratio(sum(price_qty), sum(volume)), currency) AS vwap, unmixed(min(low), currency) AS low, unmixed(max(high), currency) AS high,
        ratio(sum(spread_ns), sum(quoted_ns)) AS spread
    FROM daily_venue_timeline
    JOIN periods USING (date, venue)
    GROUP BY period, underlying
)
SELECT unnest(period), underlying, instruments, coalesce(t.trades, 0) AS trades, coalesce(t.volume, 0) AS volume,
    coalesce(t.hidden_volume, 0) AS hidden_volume, if(t.trades IS NULL, 0, t.notional) AS notional, vwap, low, high, spread,
    coalesce(t.auction_volume, 0) AS auction_volume, routed_volume, currency, coalesce(t.midpoint_volume, 0) AS midpoint_volume
FROM listed
LEFT JOIN traded t USING (period, underlying)
ORDER BY period, volume DESC, underlying;
