-- Who traded how much, at what fees, and whose protections tripped.
WITH traded AS (
    SELECT date, venue, mpid, sum(qty) AS volume, round(100 * weighted((liquidity = 'maker')::INT, qty))::INT AS maker_percent
    FROM daily_volume
    WHERE NOT routed
    GROUP BY ALL
),
tripped AS (
    SELECT date, venue, mpid, sum(triggers) FILTER (kind = 'arm') AS arm, sum(triggers) FILTER (kind <> 'arm') AS others
    FROM daily_venue_protections
    GROUP BY ALL
)
SELECT mpid, firm, role, volume, maker_percent, round(net_fees, 2) AS net_fees, coalesce(arm, 0) AS arm_triggers, coalesce(others, 0) AS other_triggers
FROM members
SEMI JOIN periods USING (date, venue)
JOIN traded USING (date, venue, mpid)
JOIN member_fees USING (date, venue, mpid)
LEFT JOIN tripped USING (date, venue, mpid)
ORDER BY date, venue, volume DESC, mpid
LIMIT 20;
