-- The venue's totals for each day of the period.
SELECT unnest(period), d.date AS trade_date, orders, trades, volume, notional, auction_volume, routed_volume, halts, currency
FROM daily_venue d
JOIN periods USING (date, venue)
ORDER BY period, trade_date;
