-- Busts and corrections by Nacre that name no earlier execution of their side of the trade, or follow its bust. A sound lake has none.
SELECT a.date, a.venue, a.trade_id, a.exec_id, a.action, a.amends
FROM (FROM executions WHERE action <> 'trade') a
SEMI JOIN (SELECT date, venue, engine FROM sessions WHERE source <> 'imported') USING (date, venue, engine)
LEFT JOIN executions x
    ON x.date = a.date AND x.venue = a.venue AND x.trade_id = a.trade_id AND x.symbol = a.symbol AND x.side = a.side AND x.seq < a.seq
GROUP BY ALL
HAVING count(*) FILTER (x.exec_id = a.amends) = 0 OR bool_or(x.action = 'bust')
ORDER BY ALL;
