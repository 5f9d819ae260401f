-- Each MPID's triggers and warnings by protection, with what they pulled.
SELECT date, venue, mpid, kind, count(*) FILTER (action = 'trigger') AS triggers, count(*) FILTER (action = 'warning') AS warnings,
    sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty
FROM triggers
GROUP BY ALL
ORDER BY date, venue, mpid, triggers DESC, kind;
