-- Every halt and LULD state.
SELECT date, venue, underlying, state, starts AS from_ts, ends AS to_ts, seconds, manual, next_state
FROM halts
ORDER BY date, venue, from_ts, underlying, seq;
