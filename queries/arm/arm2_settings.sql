-- The ARM² class settings that each MPID had during the day.
SELECT date, venue, mpid, ts, coalesce(underlying, 'MPID default') AS applies_to, action, threshold AS triggers, period_ms,
    coalesce(by_venue, false) AS by_venue
FROM settings
WHERE kind = 'arm2_class'
ORDER BY date, venue, mpid, ts, underlying, seq;
