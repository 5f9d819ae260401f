-- Every firm, with no `mpid`, and then each of its MPIDs.
SELECT unnest(period), firm, mpid, string_agg(DISTINCT member, ' ' ORDER BY member) AS members,
    string_agg(DISTINCT role, ' ' ORDER BY role) AS roles, sum(volume) AS volume, sum(arm_triggers) FILTER (shows_protections IS NOT false) AS arm_triggers
FROM (SELECT *, mpid AS member FROM daily_venue_members)
LEFT JOIN daily_logs USING (date, venue)
JOIN periods USING (date, venue)
GROUP BY period, firm, ROLLUP (mpid)
HAVING firm IS NOT NULL OR mpid IS NOT NULL
ORDER BY period, firm, mpid NULLS FIRST;
