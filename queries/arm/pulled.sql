-- The orders that each ARM trigger pulled.
SELECT date, venue, mpid, engine, protection_seq AS trigger_seq, order_id, symbol, side, qty, price
FROM cancels
WHERE reason = 'arm'
ORDER BY date, venue, engine, trigger_seq, symbol, side, seq;
