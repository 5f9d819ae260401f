-- Each member's rejects by request and reason.
SELECT unnest(party), request, reason, sum(rejects) AS rejects, text
FROM daily_rejects
JOIN parties USING (date, venue, mpid)
GROUP BY party, request, reason, text
ORDER BY party, rejects DESC, request, reason, text;
