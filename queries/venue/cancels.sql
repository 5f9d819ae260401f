-- All cancels by reason.
SELECT date, venue, reason, count(*) AS cancels, sum(qty) AS qty
FROM cancels
GROUP BY ALL
ORDER BY date, venue, cancels DESC, reason;
