-- One row per side of a bust or correction, with the price and size before and after it.
CREATE OR REPLACE VIEW amendments AS
SELECT date, venue, engine, seq, ts, symbol, underlying, mpid, firm, trade_id, exec_id, action, side, liquidity,
    min(ts) OVER history AS traded_ts, lag(price) OVER history AS old_price, lag(qty) OVER history AS old_qty,
    if(action = 'bust', NULL, price) AS new_price, if(action = 'bust', 0, qty) AS new_qty,
    currency, exec_ref, trade_ref, amends_ref, source_file, source_line
FROM executions
SEMI JOIN (SELECT date, venue, trade_id FROM executions WHERE action <> 'trade') USING (date, venue, trade_id)
WINDOW history AS (PARTITION BY date, venue, trade_id, symbol, side, imported_fill(source_file, amends, exec_id) ORDER BY ts, seq)
QUALIFY action <> 'trade';
