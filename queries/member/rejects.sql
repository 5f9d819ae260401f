-- Each member's rejects by request and reason.
SELECT unnest(party), request, reason, sum(rejects) AS rejects
FROM daily_rejects
JOIN parties USING (date, venue, mpid)
GROUP BY party, request, reason
ORDER BY party, rejects DESC, request, reason;
