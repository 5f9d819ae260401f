-- All rejects by reason, including those of requests that named no known MPID.
SELECT unnest(period), reason, sum(rejects) AS rejects, count(DISTINCT mpid) AS mpids
FROM daily_venue_rejects
JOIN periods USING (date, venue)
GROUP BY period, reason
ORDER BY period, rejects DESC, reason;
