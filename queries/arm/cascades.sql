-- Runs of ARM triggers that came within a second of each other, largest first. It names members, so it is for the operator.
SELECT date, venue, cascade_ts AS ts, (epoch_ns(max(ts)) - epoch_ns(cascade_ts)) / 1e6 AS span_ms, count(*) AS triggers,
    first(mpid ORDER BY arm_cascades.ts, engine, seq) AS first_mpid, string_agg(DISTINCT mpid, ' ' ORDER BY mpid) AS tripped_mpids,
    string_agg(DISTINCT underlying, ' ' ORDER BY underlying) AS tripped_classes, sum(pulled_qty)::BIGINT AS pulled_qty
FROM arm_cascades
WHERE cascade_triggers > 1
GROUP BY date, venue, cascade_ts
ORDER BY date, venue, triggers DESC, cascade_ts;
