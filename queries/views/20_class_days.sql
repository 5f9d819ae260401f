-- One row per class that has a status: when its record ends, and whether that is its close.
CREATE OR REPLACE VIEW class_days AS
WITH latest AS (
    SELECT date, venue, engine, underlying, arg_max(state, seq) = 'closed' AS closed, max(ts) AS changed
    FROM status
    WHERE underlying IS NOT NULL AND symbol IS NULL
    GROUP BY ALL
),
-- A served day may be under way or cut short, and nothing is known past its last event.
heard AS (
    SELECT date, venue, engine, max(ts) AS last_ts
    FROM (
        SELECT date, venue, engine, ts FROM orders UNION ALL SELECT date, venue, engine, ts FROM rejects
        UNION ALL SELECT date, venue, engine, ts FROM executions UNION ALL SELECT date, venue, engine, ts FROM cancels
        UNION ALL SELECT date, venue, engine, ts FROM protections UNION ALL SELECT date, venue, engine, ts FROM bbo
        UNION ALL SELECT date, venue, engine, ts FROM status UNION ALL SELECT date, venue, engine, ts FROM underlying_prices
    )
    SEMI JOIN (SELECT date, venue, engine FROM sessions WHERE source = 'served') USING (date, venue, engine)
    GROUP BY ALL
)
SELECT date, venue, engine, underlying, if(closed, changed, coalesce(last_ts, closes)) AS ends, closed OR source <> 'served' AS complete
FROM latest
JOIN sessions USING (date, venue, engine)
LEFT JOIN heard USING (date, venue, engine);
