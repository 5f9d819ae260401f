-- Each MPID's rejects by request and reason.
SELECT date, venue, mpid, request, reason, count(*) AS rejects
FROM rejects
WHERE mpid IS NOT NULL
GROUP BY ALL
ORDER BY date, venue, mpid, rejects DESC, request, reason;
