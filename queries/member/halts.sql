-- Halts and LULD states in the classes in which each MPID had orders.
SELECT date, venue, mpid, underlying, state, starts AS from_ts, ends AS to_ts, seconds, manual, next_state
FROM halts
JOIN (SELECT DISTINCT date, venue, mpid, underlying FROM orders WHERE mpid IS NOT NULL) USING (date, venue, underlying)
ORDER BY date, venue, mpid, from_ts, underlying, seq;
