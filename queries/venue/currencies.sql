-- Trades in each currency. Amounts in different currencies are never added or converted.
SELECT unnest(period), currency, sum(trades) AS trades, sum(volume) AS volume, total(notional) AS notional
FROM daily_venue_currencies
JOIN periods USING (date, venue)
GROUP BY period, currency
ORDER BY period, trades DESC, currency;
