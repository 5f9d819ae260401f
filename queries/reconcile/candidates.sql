-- The lake's executions that the file could be reporting.
WITH ours AS (SELECT * FROM reports),
near AS MATERIALIZED (
    SELECT *, coalesce(exec_ref, exec_id::VARCHAR) AS exec FROM executions
    -- An import files a later day's bust with its fill.
    WHERE mpid IS NOT NULL AND (date IN (FROM days) OR action <> 'trade')
        AND (mpid IN (FROM parties_compared) OR exec IN (SELECT exec FROM ours))
),
-- The lake may hold an import of this very file beside the day that Nacre matched, and a member
-- may trade on several venues. So matched days come first, and then venues that share a symbol.
venues AS (
    SELECT date, venue, bool_or(source_file IS NULL) AS matched, bool_or(symbol IN (SELECT symbol FROM ours)) AS alike
    FROM near WHERE mpid IN (FROM parties_compared)
    GROUP BY date, venue
    QUALIFY rank() OVER (PARTITION BY date ORDER BY alike DESC, matched DESC) = 1
)
SELECT * EXCLUDE (exec) FROM near SEMI JOIN venues USING (date, venue)
