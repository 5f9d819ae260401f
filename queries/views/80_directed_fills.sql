-- Steps that the patterns of order book abuse share.

CREATE OR REPLACE MACRO side_sign(side) AS if(side = 'buy', 1, -1);

-- 1 for what gains as the stock rises, such as buying a call or selling a put, and -1 for the opposite.
CREATE OR REPLACE MACRO stock_lean(side, put_call) AS side_sign(side) * if(put_call = 'put', -1, 1);

CREATE OR REPLACE MACRO tick_at(ticks, price) AS CASE ticks
    WHEN 'penny_nickel' THEN if(price < 3, 0.01, 0.05)
    WHEN 'nickel_dime' THEN if(price < 3, 0.05, 0.10)
    WHEN 'sub_dollar' THEN if(price < 1, 0.0001, 0.01)
    ELSE 0.01 END;

CREATE OR REPLACE MACRO book_event(venue, engine, seq, order_id, role) AS
    {venue: venue, engine: engine, seq: seq, order_id: order_id, role: role};

-- One row per member's fill, with its direction and its instrument's scale.
-- `usual_fill` is the average size of a fill in the class on that venue.
CREATE OR REPLACE VIEW directed_fills AS
SELECT date, venue, engine, seq, ts, epoch_ns(ts) AS ns, underlying, symbol, firm, mpid, order_id, trade_id, side, price, qty, order_qty,
    liquidity, bid, ask, stock_lean(side, put_call) AS lean, tick_at(ticks, price) AS tick,
    avg(qty) OVER (PARTITION BY date, venue, underlying) AS usual_fill
FROM fills
LEFT JOIN (SELECT DISTINCT date, venue, symbol, put_call, ticks FROM instruments) USING (date, venue, symbol)
WHERE firm IS NOT NULL;
