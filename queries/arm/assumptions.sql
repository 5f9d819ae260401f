-- What the analysis of ARM had to assume about an imported MPID and class, and of how many fills or triggers.
WITH assumed AS (
    SELECT date, venue, engine, mpid, underlying, unnest([
        'ports', if(setting_assumed, 'setting', NULL), if(least_tenths < origin_tenths, 'contra_origin', NULL)]) AS assumption
    FROM arm_engagement
    SEMI JOIN imported_engines USING (date, venue, engine)
    UNION ALL SELECT date, venue, engine, mpid, underlying, 'ports' FROM arm_trips SEMI JOIN imported_engines USING (date, venue, engine)
    UNION ALL SELECT date, venue, engine, mpid, underlying, if(without_order, 'order', 'class') FROM arm_strays
)
SELECT date, venue, mpid, underlying, assumption, count(*) AS cases
FROM assumed
WHERE assumption IS NOT NULL
GROUP BY ALL
ORDER BY ALL;
