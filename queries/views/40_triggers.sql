-- One row per time that a protection acted on an MPID or warned it, however many classes and engines it reached.
CREATE OR REPLACE VIEW triggers AS
WITH once AS (
    SELECT date, venue, mpid, firm, ts, kind, action,
        first(engine ORDER BY engine, seq) AS engine, first(seq ORDER BY engine, seq) AS seq,
        if(count(*) = 1, min(underlying), NULL) AS underlying, count(underlying) AS classes,
        min(symbol) AS symbol, min(side) AS side, min(slap_codes) AS slap_codes,
        max(value) AS level, max(threshold) AS threshold, min(measure) AS measure, max(period_ms) AS period_ms,
        coalesce(sum(pulled_orders) FILTER (underlying IS NOT NULL), 0)::BIGINT AS pulled_orders,
        coalesce(sum(pulled_qty) FILTER (underlying IS NOT NULL), 0)::BIGINT AS pulled_qty,
        coalesce(fix, false) AS fix, purge_group,
        -- On a stock venue a row that names no stock is what blocks new orders.
        for_stocks(venue) AND action = 'trigger' AND count(underlying) < count(*) AND bool_or(scope IS NOT NULL) AS blocks
    FROM protections
    WHERE action <> 'reset'
    GROUP BY date, venue, mpid, firm, ts, kind, action, protections.fix, purge_group,
        -- These, and whatever pulls FIX orders alone or stock orders, can reach every class on every engine at one instant.
        -- Any other row stands alone.
        if(kind IN ('arm2_firm', 'rpm', 'kill_switch', 'disconnect', 'operator') OR protections.fix OR for_stocks(venue), NULL, (protections.engine, protections.seq)),
        if(action = 'warning', protections.measure, NULL)
),
-- The operator lifts a hold. The member's own resets come after, class by class.
releases AS (
    SELECT date, venue, engine, seq, ts, mpid, kind, coalesce(underlying, '') AS held, coalesce(fix, false) AS fix, coalesce(purge_group, '') AS held_group
    FROM protections
    WHERE action = 'reset' AND (underlying IS NULL OR kind = 'arm2_class')
)
SELECT t.*, t.action = 'trigger' AND t.kind IN ('arm2_class', 'arm2_firm', 'rpm', 'kill_switch') OR t.blocks AND t.kind <> 'mass_cancel' AS needs_release,
    CASE WHEN needs_release OR t.blocks THEN r.ts END AS released_ts, seconds_between(t.ts, released_ts) AS seconds_held
FROM once t
ASOF LEFT JOIN releases r ON r.date = t.date AND r.venue = t.venue AND r.engine = t.engine AND r.mpid = t.mpid AND r.kind = t.kind
    AND r.fix = t.fix AND r.held = coalesce(t.underlying, '') AND r.held_group = coalesce(t.purge_group, '') AND t.seq < r.seq;
