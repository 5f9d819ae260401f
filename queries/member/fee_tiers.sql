-- What the month's trading so far would cost in each tier, and how much less that is than in the tier reached.
SELECT unnest(party), month, tier, tier_volume, reached, total(month_fees) AS month_fees, total(now - month_fees) AS tier_saving
FROM (SELECT party, date, venue, mpid FROM party_months)
JOIN month_costs USING (date, venue, mpid)
JOIN (SELECT date, venue, mpid, month_fees AS now FROM member_fees) USING (date, venue, mpid)
GROUP BY party, month, tier, tier_volume, reached
ORDER BY party, month, tier, tier_volume, reached;
