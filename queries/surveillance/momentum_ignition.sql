-- Momentum ignition: a firm drives a price with a rush of aggressive orders, then trades the other way at the price it made.
-- It leaves alone a sweep that is kept, an option that followed its stock, and a gain that came mostly from a later move.
-- Pushing a stock to trade its options is mini_manipulation, and trading with oneself is wash_trade.
-- kind: conduct
-- needs: members
-- threshold: pause_s = 15  Aggressive fills on one side of one instrument belong to one push until they pause for this long.
-- threshold: min_orders = 3  The push has at least this many orders that traded.
-- threshold: size_multiple = 5  It is at least this many times the usual fill in the class.
-- threshold: min_ticks = 1  It moves the price by at least this many ticks.
-- threshold: min_move_bp = 20  That is at least this many basis points, which matters for a dear stock.
-- threshold: max_stock_move_bp = 10  An option's stock moved its way by no more than this many basis points, from five seconds before the push to its end.
-- threshold: reverse_within_s = 90  The firm trades the other way within this long of the push's end, at a better price than it could have had before.
-- threshold: min_reversed_percent = 33  It does so in at least this share of the push's size.
-- threshold: min_own_move_percent = 25  The push made at least this share of the move from its first price to the price of the reversal.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH dealt AS MATERIALIZED (
    FROM directed_fills
    QUALIFY count(DISTINCT side) OVER (PARTITION BY date, venue, firm, trade_id) = 1
),
taken AS (
    SELECT *, coalesce(ns - lag(ns) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) > nanos($pause_s), true) AS fresh
    FROM dealt
    WHERE liquidity IN ('taker', 'routed')
),
runs AS MATERIALIZED (
    SELECT *, max(seq) FILTER (fresh) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) AS push
    FROM taken
),
-- A push starts from the run's best price. What came before was the firm building a position.
numbered AS MATERIALIZED (
    FROM runs
    QUALIFY seq >= arg_min(seq, (side_sign(side) * price, seq)) OVER (PARTITION BY date, venue, firm, symbol, side, push)
),
rushes AS MATERIALIZED (
    SELECT date, venue, firm, underlying, symbol, side, push, mode(mpid) AS mpid, any_value(lean) AS lean, min(ns) AS first_ns, max(ns) AS last_ns,
        sum(qty) AS pushed, count(DISTINCT order_id) AS orders, arg_min(price, seq) AS from_price, side_sign(side) * max(side_sign(side) * price) AS to_price,
        -- Where the firm could have got out before the push. With no quotes, its first price stands in.
        arg_min(coalesce(if(side = 'buy', bid, ask), price), seq) AS exit_before,
        side_sign(side) * (to_price - from_price) / min(tick) AS ticks
    FROM numbered
    GROUP BY date, venue, firm, underlying, symbol, side, push
    HAVING pushed >= $size_multiple * any_value(usual_fill) AND orders >= $min_orders AND ticks >= $min_ticks
        AND 10000 * abs(to_price - from_price) >= $min_move_bp * from_price
),
stock AS (SELECT date, venue, underlying, epoch_ns(ts) AS ns, arg_max(price, seq) AS price FROM underlying_prices GROUP BY ALL),
-- The firm also took a push's worth of the other product: options around a push in their stock,
-- or the stock, the same way, after a push in an option.
cross_product AS (
    SELECT p.date, p.venue, p.symbol, p.push
    FROM rushes p
    JOIN runs f ON f.date = p.date AND f.firm = p.firm AND f.underlying = p.underlying
    WHERE f.ns <= p.last_ns + nanos($reverse_within_s) AND if(p.symbol = p.underlying,
        f.symbol <> f.underlying AND f.ns >= p.first_ns - nanos($reverse_within_s),
        f.symbol = f.underlying AND f.ns >= p.last_ns AND f.lean = p.lean)
    GROUP BY ALL
    HAVING sum(f.qty / f.usual_fill) >= $size_multiple
),
pushes AS MATERIALIZED (
    SELECT p.*
    FROM (FROM rushes ANTI JOIN cross_product USING (date, venue, symbol, push)) p
    ASOF LEFT JOIN stock a ON a.date = p.date AND a.venue = p.venue AND a.underlying = p.underlying AND a.ns <= p.first_ns - nanos(5)
    ASOF LEFT JOIN stock b ON b.date = p.date AND b.venue = p.venue AND b.underlying = p.underlying AND b.ns <= p.last_ns
    WHERE p.symbol = p.underlying OR coalesce(p.lean * 10000 * (b.price - a.price) / a.price, 0) <= $max_stock_move_bp
),
acts AS (
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'push' AS role
    FROM pushes p
    JOIN numbered f USING (date, venue, firm, symbol, side, push)
    UNION ALL
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'reversal'
    FROM pushes p
    JOIN dealt f USING (date, venue, firm, symbol)
    WHERE f.side <> p.side AND f.ns > p.first_ns AND f.ns <= p.last_ns + nanos($reverse_within_s)
        AND side_sign(p.side) * (f.price - p.exit_before) > 0
),
episodes AS (
    SELECT date, venue, firm, mpid, underlying, symbol, side, push, pushed, orders, from_price, to_price, ticks, first_ns, last_ns,
        min(ts) AS starts, max(ts) AS ends, sum(qty) FILTER (role = 'reversal') AS reversed,
        sum(qty * price::DECIMAL(38,6)) FILTER (role = 'reversal') / reversed AS exit_price,
        arg_min(book_event(venue, engine, seq, order_id, role), seq, 200) AS events
    FROM acts
    GROUP BY date, venue, firm, mpid, underlying, symbol, side, push, pushed, orders, from_price, to_price, ticks, first_ns, last_ns
    HAVING 100 * reversed >= $min_reversed_percent * pushed AND 100 * abs(to_price - from_price) >= $min_own_move_percent * abs(exit_price - from_price)
)
SELECT date, venue, firm, mpid, underlying, symbol, starts, ends,
    (score_over(ticks / $min_ticks) + score_over(100 * reversed / pushed / $min_reversed_percent)) / 2 AS score,
    format('{} {} {} with {} in {}, moving the price from {} to {}, and within {} {} {} at an average of {}.',
        firm, if(side = 'buy', 'bought', 'sold'), say_units(pushed, symbol = underlying), say_count(orders, 'aggressive order', 'aggressive orders'),
        say_duration((last_ns - first_ns) / 1e9), say_price(from_price), say_price(to_price),
        say_duration((epoch_ns(ends) - last_ns) / 1e9), if(side = 'buy', 'sold', 'bought'), say('count', reversed), say('money', exit_price)) AS explanation,
    events
FROM episodes
