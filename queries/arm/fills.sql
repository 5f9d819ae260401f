-- The fills that caused each ARM trigger.
SELECT date, venue, mpid, engine, trigger_seq, ts, exec_id, symbol, side, qty, order_qty, price, contra_origin, arm_added, arm_level
FROM arm_fills
ORDER BY date, venue, engine, trigger_seq, seq;
