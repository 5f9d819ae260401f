-- Each contra origin's part in an MPID's ARM triggers, and what those fills had gained a minute later.
SELECT f.date, f.venue, f.mpid, f.contra_origin, count(DISTINCT (f.engine, f.trigger_seq)) AS triggers, sum(f.qty)::BIGINT AS volume,
    ratio(sum(f.arm_added), sum(sum(f.arm_added)) OVER (PARTITION BY f.date, f.venue, f.mpid)) AS engagement_share,
    total(if(m.exec_id IS NULL, 0, m.markout_dollars)) AS markout_1m
FROM arm_fills f
LEFT JOIN markouts m ON m.date = f.date AND m.venue = f.venue AND m.exec_id = f.exec_id AND m.horizon_ms = 60000
GROUP BY f.date, f.venue, f.mpid, f.contra_origin
ORDER BY 1, 2, 3, engagement_share DESC, 4;
