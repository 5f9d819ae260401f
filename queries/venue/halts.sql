-- Every halt and LULD state.
SELECT unnest(period), underlying, state, starts AS from_ts, ends AS to_ts, seconds, manual, next_state
FROM daily_venue_halts
JOIN periods USING (date, venue)
ORDER BY period, from_ts, underlying, seq;
