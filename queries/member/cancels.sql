-- Each member's cancels by reason.
SELECT unnest(party), reason, sum(cancels) AS cancels, sum(qty) AS qty
FROM daily_cancels
JOIN parties USING (date, venue, mpid)
GROUP BY party, reason
ORDER BY party, cancels DESC, reason;
