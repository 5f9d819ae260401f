-- The ARM settings that the member had, and the venue's default, each once.
SELECT if(s.mpid IS NULL, 'venue default', coalesce(underlying, 'your default')) AS applies_to, threshold, period_ms,
    COLUMNS('_multiplier$'), min(date) AS date
FROM settings s
SEMI JOIN rerun_days d ON d.date = s.date AND coalesce(s.mpid, d.mpid) = d.mpid
WHERE kind = 'arm' AND action = 'set'
GROUP BY ALL
ORDER BY min(ts), applies_to DESC;
