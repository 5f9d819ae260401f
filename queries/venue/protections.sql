-- Triggers and warnings by protection. One that covers several MPIDs counts once for each.
SELECT date, venue, kind, count(*) FILTER (action = 'trigger') AS triggers, count(*) FILTER (action = 'warning') AS warnings,
    count(DISTINCT mpid) AS mpids, sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty
FROM triggers
GROUP BY ALL
ORDER BY date, venue, triggers DESC, kind;
