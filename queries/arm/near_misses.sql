-- Each time that engagement reached 80% of the limit and ARM did not trip, closest first.
SELECT date, venue, mpid, ts, underlying, level, threshold, period_ms, points_left
FROM arm_near_misses
ORDER BY date, venue, level / threshold DESC, ts, engine, seq;
