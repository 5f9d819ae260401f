-- Volume, VWAP and quoted spread by underlying, five minutes at a time.
SELECT unnest(period), underlying, starts, trades, volume, ratio(price_qty, volume) AS vwap, ratio(spread_ns, quoted_ns) AS spread, underlying_price, currency
FROM daily_venue_timeline
JOIN periods USING (date, venue)
ORDER BY period, underlying, starts;
