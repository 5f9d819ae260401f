-- All cancels by reason.
SELECT unnest(period), reason, sum(cancels) AS cancels, sum(qty) AS qty
FROM daily_venue_cancels
JOIN periods USING (date, venue)
GROUP BY period, reason
ORDER BY period, cancels DESC, reason;
