-- Who traded how much, at what fees, and whose ARM tripped.
WITH traded AS (
    SELECT date, venue, mpid, sum(qty) AS volume, round(100 * weighted((liquidity = 'maker')::INT, qty))::INT AS maker_percent,
        round(total(fee), 2) AS net_fees
    FROM fill_costs
    GROUP BY ALL
),
tripped AS (SELECT date, venue, mpid, count(*) AS n FROM protections WHERE kind = 'arm' AND action = 'trigger' GROUP BY ALL)
SELECT mpid, firm, role, volume, maker_percent, net_fees, coalesce(n, 0) AS arm_triggers
FROM members
JOIN traded USING (date, venue, mpid)
LEFT JOIN tripped USING (date, venue, mpid)
ORDER BY date, venue, volume DESC, mpid
LIMIT 20;
