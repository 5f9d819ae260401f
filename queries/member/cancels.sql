-- Each MPID's cancels by reason.
SELECT date, venue, mpid, reason, count(*) AS cancels, sum(qty) AS qty
FROM cancels
WHERE mpid IS NOT NULL
GROUP BY ALL
ORDER BY date, venue, mpid, cancels DESC, reason;
