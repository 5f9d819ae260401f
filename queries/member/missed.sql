-- Each race lost: the size missed, why, and by how long, the costliest first.
SELECT unnest(party), date AS trade_date, mpid AS member, ts, underlying, symbol, order_id, side, price,
    cause AS lost_to, gap_ns, qty, notional, missed_dollars
FROM daily_missed
JOIN parties USING (date, venue, mpid)
ORDER BY party, missed_dollars DESC NULLS LAST, ts, order_id, gap_ns, qty;
