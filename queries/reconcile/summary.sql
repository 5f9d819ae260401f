-- The counts. Each copy's reports are those agreed, those mismatched, and those that it alone has.
SELECT count(*) FILTER (verdict <> 'agreed') AS breaks, count(one) AS reports, count(other) AS other_reports,
    count(*) FILTER (verdict = 'agreed') AS agreed, count(*) FILTER (verdict = 'missing') AS missing, count(*) FILTER (verdict = 'extra') AS extra,
    count(*) FILTER (verdict = 'duplicated') AS duplicated, count(*) FILTER (verdict = 'mismatched') AS mismatched,
    (SELECT count(*) FROM sightings WHERE resent) AS resends, (FROM naming) AS renamed,
    (SELECT string_agg(mpid, ', ' ORDER BY mpid) FROM parties_compared) AS mpids,
    (SELECT min(date) FROM days) AS first_date, (SELECT max(date) FROM days) AS last_date, (SELECT count(*) FROM days) AS days,
    (SELECT string_agg(DISTINCT venue, ', ' ORDER BY venue) FROM reports, request WHERE copy = 2 AND with_lake) AS venues,
    (SELECT CASE WHEN scope <> 'auto' THEN scope WHEN count(DISTINCT orders) FILTER (orders <> 'all') = 1 THEN max(orders) ELSE 'all' END
        FROM request LEFT JOIN coverage ON true GROUP BY scope) AS orders,
    (SELECT array_to_string(any_value(engines), ', ') FROM coverage) AS engines
FROM compared WHERE left_out IS NULL
