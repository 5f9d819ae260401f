-- Races lost, by cause.
SELECT unnest(party), cause AS lost_to, count(*) AS races_lost, median(gap_ns)::BIGINT AS median_gap_ns,
    sum(qty) AS missed_qty, total(notional) AS notional, sum(missed_dollars) AS missed_dollars
FROM daily_missed
JOIN parties USING (date, venue, mpid)
GROUP BY party, cause
ORDER BY party, missed_dollars DESC NULLS LAST, cause;
