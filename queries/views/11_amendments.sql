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

-- One row per imported bust or correction whose fill the lake still lacks. One that applies is filed in its fill's day, so read every day.
CREATE OR REPLACE VIEW unmatched_amendments AS
FROM early_amendments e
ANTI JOIN (FROM executions WHERE action <> 'trade') x
    ON x.venue = e.venue AND x.action = e.action AND (x.exec_ref, x.amends_ref, x.trade_ref, x.order_ref, x.counterparty)
        IS NOT DISTINCT FROM (e.exec_ref, e.amends_ref, e.trade_ref, e.order_ref, e.counterparty)
    AND x.ts >= e.ts AND x.date <= e.date + 4;
