-- Each member's triggers and warnings by protection, with what they pulled.
SELECT unnest(party), kind, count(*) FILTER (action = 'trigger') AS triggers, count(*) FILTER (action = 'warning') AS warnings,
    sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty
FROM triggers
JOIN parties USING (date, venue, mpid)
GROUP BY party, kind
ORDER BY party, triggers DESC, kind;
