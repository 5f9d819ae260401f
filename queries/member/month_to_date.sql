-- Each month so far: the firm's tier, the way to the next, and the bill. month_fees = brought_forward + true_up + net_fees.
WITH period AS (
    SELECT party, date_trunc('month', date)::DATE AS month, mpid,
        total(fees) AS fees, total(rebates) AS rebates, total(net_fees) AS net_fees, total(true_up) AS true_up, sum(unpriced_volume) AS unpriced_volume
    FROM member_fees
    JOIN parties USING (date, venue, mpid)
    GROUP BY ALL
),
recorded AS (
    SELECT date, venue, count(*) OVER (PARTITION BY venue, date_trunc('month', date) ORDER BY date) AS month_days
    FROM (SELECT DISTINCT date, venue FROM members)
)
SELECT unnest(party), month, max(date) AS through, max(month_days) AS month_days, sum(month_volume) AS month_volume,
    arg_max(firm_volume, date) AS firm_volume, arg_max(tier, date) AS tier,
    arg_max_null(next_volume - firm_volume, date) AS to_next_tier, total(month_fees - next_fees) AS next_tier_saving,
    total(fees) AS fees, total(rebates) AS rebates, total(net_fees) AS net_fees, total(true_up) AS true_up,
    total(month_fees - net_fees - true_up) AS brought_forward, total(month_fees) AS month_fees, sum(unpriced_volume) AS unpriced_volume
FROM party_months
JOIN period USING (party, month, mpid)
JOIN recorded USING (date, venue)
JOIN (SELECT date, venue, mpid, month_fees FROM member_fees) USING (date, venue, mpid)
LEFT JOIN (SELECT date, venue, mpid, tier - 1 AS tier, month_fees AS next_fees FROM month_costs) USING (date, venue, mpid, tier)
GROUP BY party, month
ORDER BY party, month;
