-- Halts and LULD states in the classes in which each member had orders.
SELECT unnest(party), h.date AS trade_date, underlying, state, starts AS from_ts, ends AS to_ts, seconds, manual, next_state
FROM daily_halts h
JOIN (SELECT DISTINCT date, venue, underlying, party FROM daily_orders JOIN parties USING (date, venue, mpid)) USING (date, venue, underlying)
ORDER BY party, from_ts, underlying, seq;
