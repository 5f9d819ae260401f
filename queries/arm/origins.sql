-- Each contra origin's part in an MPID's ARM triggers, and what those fills had gained a minute later.
SELECT f.date, f.venue, f.mpid, f.contra_origin, count(DISTINCT (f.engine, f.trigger_seq)) AS triggers, sum(f.qty)::BIGINT AS volume,
    ratio(sum(f.arm_added), sum(sum(f.arm_added)) OVER (PARTITION BY f.date, f.venue, f.mpid)) AS engagement_share,
    -- Over the triggers that have a markout, so that the origins add up to the MPID's total.
    sum(coalesce(m.markout_dollars, 0)) FILTER (t.markout_1m IS NOT NULL) AS markout_1m
FROM arm_fills f
JOIN arm_triggers t ON t.date = f.date AND t.venue = f.venue AND t.engine = f.engine AND t.seq = f.trigger_seq
LEFT JOIN markouts m ON m.date = f.date AND m.venue = f.venue AND m.exec_id = f.exec_id AND m.horizon_ms = 60000
GROUP BY f.date, f.venue, f.mpid, f.contra_origin
ORDER BY 1, 2, 3, engagement_share DESC, 4;
