-- One row per day that was imported from members' own logs. It is part of a market at most, so it has no
-- shares of the venue and nothing to tie out, and what it never mentions is unknown and not zero.
CREATE OR REPLACE VIEW daily_logs AS
WITH logged AS (
    SELECT DISTINCT date, venue FROM sessions SEMI JOIN members USING (date, venue) WHERE source = 'imported'
)
SELECT date, venue,
    (date, venue) IN (SELECT (date, venue) FROM orders SEMI JOIN logged USING (date, venue)) AS shows_orders,
    (date, venue) IN (SELECT (date, venue) FROM bbo SEMI JOIN logged USING (date, venue) WHERE nbb <= nbo) AS shows_nbbo,
    (date, venue) IN (SELECT (date, venue) FROM protections UNION ALL SELECT (date, venue) FROM settings) AS shows_protections,
    -- A listed option is in dollars whether or not a report says so.
    (date, venue) IN (
        SELECT (date, venue)
        FROM executions
        SEMI JOIN logged USING (date, venue)
        ANTI JOIN (FROM instruments WHERE product IN ('option', 'strategy')) USING (date, venue, symbol)
        WHERE action = 'trade' AND currency IS NULL
    ) AS assumes_dollars
FROM logged;
