-- Each series and day in which an MPID was two-sided for less than the required time, furthest short first.
SELECT unnest(party), q.date AS trade_date, q.mpid AS member, underlying, symbol, ratio(two_sided_ns, open_ns) AS two_sided,
    (open_ns * required_time_percent - two_sided_ns * 100) / 1e11 AS seconds_short,
    CASE greatest(lost_to_arm_ns, lost_to_protection_ns, lost_to_fills_ns, lost_to_absence_ns)
        WHEN lost_to_arm_ns THEN 'arm' WHEN lost_to_protection_ns THEN 'other_protections'
        WHEN lost_to_fills_ns THEN 'traded_out' ELSE 'own_absence' END AS main_cause,
    lost_to_arm_ns / 1e9 AS seconds_lost_to_arm, lost_to_protection_ns / 1e9 AS seconds_lost_to_protections,
    lost_to_fills_ns / 1e9 AS seconds_lost_to_fills, lost_to_absence_ns / 1e9 AS seconds_lost_to_absence
FROM series_obligations q
JOIN parties USING (date, venue, mpid)
WHERE NOT passed
ORDER BY party, seconds_short DESC, trade_date, member, symbol;
