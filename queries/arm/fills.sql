-- The fills that caused each ARM trigger, with the engagement and the setting at each.
SELECT date, venue, mpid, engine, trigger_seq, ts, exec_id, symbol, side, qty, order_qty, price, contra_origin, origin_tenths,
    arm_added, arm_level, threshold, period_ms, least_tenths, arm_least
FROM arm_fills
ORDER BY date, venue, engine, trigger_seq, seq;
