-- Races lost, by cause and by the gap to the winner. A bucket runs from the one before it up to and including `within_ns`.
SELECT unnest(party), cause AS lost_to,
    list_min(list_filter([10000, 100000, 250000, 500000, 1000000, 2500000, race_ns()], lambda bound: bound >= gap_ns)) AS within_ns,
    count(*) AS races_lost, sum(qty) AS missed_qty, total(notional) AS notional, sum(missed_dollars) AS missed_dollars
FROM daily_missed
JOIN parties USING (date, venue, mpid)
GROUP BY party, cause, within_ns
ORDER BY party, within_ns, cause;
