-- Every ARM trigger, with its cause and the time out of the market.
SELECT date, venue, mpid, engine, seq AS trigger_seq, * EXCLUDE (date, venue, mpid, engine, seq)
FROM arm_triggers
ORDER BY date, venue, ts, engine, seq;
