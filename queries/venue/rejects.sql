-- All rejects by reason, including those of requests that named no known MPID.
SELECT date, venue, reason, count(*) AS rejects, count(DISTINCT mpid) AS mpids
FROM rejects
GROUP BY ALL
ORDER BY date, venue, rejects DESC, reason;
