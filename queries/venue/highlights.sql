-- Who traded how much, at what fees, and whose protections tripped.
WITH traded AS (
    SELECT date, venue, mpid, sum(qty) AS volume, round(100 * weighted((liquidity = 'maker')::INT, qty))::INT AS maker_percent,
        round(total(if(has_rate(liquidity), fee, 0)), 2) AS net_fees
    FROM fill_costs
    WHERE NOT routed
    GROUP BY ALL
),
tripped AS (
    SELECT date, venue, mpid, count(*) FILTER (kind = 'arm') AS arm, count(*) FILTER (kind <> 'arm') AS others
    FROM triggers
    WHERE action = 'trigger'
    GROUP BY ALL
)
SELECT mpid, firm, role, volume, maker_percent, net_fees, coalesce(arm, 0) AS arm_triggers, coalesce(others, 0) AS other_triggers
FROM members
JOIN traded USING (date, venue, mpid)
LEFT JOIN tripped USING (date, venue, mpid)
ORDER BY date, venue, volume DESC, mpid
LIMIT 20;
