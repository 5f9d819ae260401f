-- One row per side of a trade, with its order. It is as traded: a later bust does not undo what a member did.
-- A stock order with no origin is a customer's unless its capacity is principal.
-- `lean` is 1 if the fill gains when the stock rises, and -1 if it loses. `lots` counts contracts, or hundreds of shares.
CREATE OR REPLACE VIEW deal_sides AS
WITH traded AS MATERIALIZED (FROM executions WHERE action = 'trade'),
their_orders AS MATERIALIZED (
    SELECT date, venue, order_id, seq, ts, price, tif, entry, instructions, capacity, coalesce(account, clearing_account) AS account
    FROM orders
    SEMI JOIN traded USING (date, venue, order_id)
)
SELECT x.date, x.venue, x.engine, x.seq, x.ts, epoch_ns(x.ts) AS ns, x.symbol, x.underlying, x.mpid, coalesce(x.firm, x.mpid) AS firm,
    x.trade_id, x.order_id, x.side, x.price, x.qty, x.order_qty, x.liquidity, x.origin, x.strategy, x.arm_added,
    x.bid, x.ask, x.nbb, x.nbo, x.receipt_nbb, x.receipt_nbo,
    o.seq AS order_seq, epoch_ns(o.ts) AS entered_ns, o.price AS limit_price, o.tif, o.account,
    contains(coalesce(o.instructions, ''), 'iso') AS is_iso,
    coalesce(x.origin IN ('priority_customer', 'non_priority_customer'), o.capacity <> 'principal') AS for_customer,
    coalesce(i.product = 'stock', x.symbol = x.underlying) AS is_stock, i.put_call, i.strike, i.multiplier,
    -- A stock market has no quote message, so there a market maker's resting orders are its quotes.
    coalesce(coalesce(x.origin, CASE WHEN o.capacity = 'principal' THEN m.role END) = 'market_maker' AND
        (o.entry IN ('auto_replace', 'quote') OR is_stock AND x.liquidity = 'maker'), false) AS is_quote,
    if(x.side = 'buy', 1, -1) * if(i.put_call = 'put', -1, 1) AS lean,
    x.qty / if(is_stock, 100, 1) AS lots
FROM traded x
LEFT JOIN their_orders o USING (date, venue, order_id)
LEFT JOIN (SELECT date, venue, mpid, role FROM members) m USING (date, venue, mpid)
LEFT JOIN instruments i USING (date, venue, symbol);
