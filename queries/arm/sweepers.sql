-- Who traded the fills behind each ARM trigger, by origin, largest first.
SELECT date, venue, mpid, engine, trigger_seq, contra_origin, count(*) AS fills, sum(qty)::BIGINT AS volume, sum(arm_added) AS arm_added
FROM arm_fills
GROUP BY ALL
ORDER BY date, venue, engine, trigger_seq, arm_added DESC, contra_origin;
