-- Triggers and warnings by protection. One that covers several MPIDs counts once for each.
SELECT unnest(period), kind, sum(triggers) AS triggers, sum(warnings) AS warnings,
    count(DISTINCT mpid) AS mpids, sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty
FROM daily_venue_protections
JOIN periods USING (date, venue)
GROUP BY period, kind
ORDER BY period, triggers DESC, kind;
