-- Momentum ignition: a firm drives a price with a rush of aggressive orders, then trades the other way at the price it made.
-- It leaves alone a sweep that is kept, an option that followed its stock, and a gain that came mostly from a later move.
-- Pushing a stock to trade its options is mini_manipulation, and trading with oneself is wash_trade.
-- kind: conduct
-- needs: members market
-- threshold: pause_s = 15  Aggressive fills on one side of one instrument belong to one push until they pause for longer than this.
-- threshold: min_orders = 3  The push has at least this many orders that traded.
-- threshold: size_multiple = 3  It is at least this many times the usual fill in the class.
-- threshold: min_volume_percent = 60  It is at least this share of the instrument's volume while it lasts.
-- threshold: min_ticks = 1  It moves the price by at least this many ticks, leaving out an option's steps as its stock moved.
-- threshold: min_option_move_bp = 100  In an option, that move is at least this many basis points of the price.
-- threshold: min_stock_move_bp = 25  In a stock, it is at least this many.
-- threshold: min_rare_move_bp = 3  Or this many, if the push is rare for the firm. A busy firm's orders often meet so small a move by chance.
-- threshold: rare_percent = 10  A rare push is at least this share of what the firm took on that side of the stock that day.
-- threshold: reverse_within_s = 90  The firm trades the other way within this long of the push's end, at a better price than it could have had before.
-- threshold: min_reversed_percent = 20  It does so in at least this share of the push's size, beyond what it ordinarily trades that way in so long.
-- threshold: min_own_move_percent = 15  The push made at least this share of the move from its first price to the price of the reversal.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH dealt AS MATERIALIZED (
    SELECT *, side_sign(side) * sum(side_sign(side) * qty) OVER (PARTITION BY date, venue, firm, symbol ORDER BY seq) - qty AS held_that_way
    FROM directed_fills
    QUALIFY count(DISTINCT side) OVER (PARTITION BY date, venue, firm, trade_id) = 1
),
taken AS (
    SELECT *, coalesce(ns - lag(ns) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) > nanos($pause_s), true) AS fresh,
        sum(qty) OVER (PARTITION BY date, venue, firm, symbol, side) AS day_qty
    FROM dealt
    WHERE liquidity IN ('taker', 'routed')
),
runs AS MATERIALIZED (SELECT *, max(seq) FILTER (fresh) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) AS push FROM taken),
-- A push starts from its run's best price. What came before was the firm building a position.
trimmed AS (
    FROM runs
    WINDOW run AS (PARTITION BY date, venue, firm, symbol, side, push)
    QUALIFY count(*) OVER run >= $min_orders AND seq >= arg_min(seq, (side_sign(side) * price, seq)) OVER run
),
stock AS (SELECT date, venue, underlying, epoch_ns(ts) AS ns, arg_max(price, seq) AS stock_price FROM underlying_prices GROUP BY ALL),
steps AS MATERIALIZED (
    SELECT *, side_sign(side) * (price - lag(price) OVER run) AS step,
        symbol <> underlying AND coalesce(lean * (stock_price - lag(stock_price) OVER run) > 0, false) AS with_stock
    FROM trimmed
    ASOF LEFT JOIN stock USING (date, venue, underlying, ns)
    WINDOW run AS (PARTITION BY date, venue, firm, symbol, side, push ORDER BY seq)
),
rushes AS MATERIALIZED (
    SELECT date, venue, firm, underlying, symbol, side, push, arg_max(mpid, seq) AS mpid, min(ns) AS first_ns, max(ns) AS last_ns,
        sum(qty) AS pushed, arg_min(held_that_way, seq) AS held, count(DISTINCT order_id) AS orders,
        arg_min(price, seq) AS from_price, side_sign(side) * max(side_sign(side) * price) AS to_price,
        abs(to_price - from_price) - coalesce(sum(step) FILTER (with_stock AND step > 0), 0) AS own_move,
        if(100 * pushed >= $rare_percent * any_value(day_qty), $min_rare_move_bp, $min_stock_move_bp) AS stock_bp,
        10000 * own_move / from_price / if(symbol = underlying, stock_bp, $min_option_move_bp) AS times_min_move,
        -- Where the firm could have got out before the push. With no quotes, its first price stands in.
        arg_min(coalesce(if(side = 'buy', bid, ask), price), seq) AS exit_before
    FROM steps
    GROUP BY date, venue, firm, underlying, symbol, side, push
    HAVING pushed >= $size_multiple * any_value(usual_fill) AND orders >= $min_orders AND own_move >= $min_ticks * min(tick) AND times_min_move >= 1
),
-- Pushes in a stock around which the firm also took a push's worth of its options.
for_options AS (
    SELECT p.date, p.venue, p.symbol, p.push
    FROM rushes p
    JOIN runs f ON f.date = p.date AND f.firm = p.firm AND f.underlying = p.symbol AND f.symbol <> f.underlying
    WHERE f.ns BETWEEN p.first_ns - nanos($reverse_within_s) AND p.last_ns + nanos($reverse_within_s)
    GROUP BY ALL
    HAVING sum(f.qty / f.usual_fill) >= $size_multiple
),
pushes AS MATERIALIZED (FROM rushes ANTI JOIN for_options USING (date, venue, symbol, push)),
volumes AS (
    SELECT p.date, p.venue, p.symbol, p.push, sum(f.qty) AS volume
    FROM (SELECT *, unnest(generate_series(first_ns // nanos(60), last_ns // nanos(60))) AS minute FROM pushes) p
    JOIN taken f ON f.date = p.date AND f.venue = p.venue AND f.symbol = p.symbol AND f.ns // nanos(60) = p.minute
    WHERE f.ns BETWEEN p.first_ns AND p.last_ns
    GROUP BY ALL
),
-- A market maker is always trading the other way, whatever it did before.
habits AS (SELECT date, venue, firm, symbol, if(side = 'buy', 'sell', 'buy') AS side, sum(qty) AS opposite_qty FROM dealt GROUP BY ALL),
acts AS (
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'push' AS role
    FROM pushes p
    JOIN steps f USING (date, venue, firm, symbol, side, push)
    UNION ALL
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'reversal'
    FROM pushes p
    JOIN dealt f USING (date, venue, firm, symbol)
    WHERE f.side <> p.side AND f.ns > p.first_ns AND f.ns <= p.last_ns + nanos($reverse_within_s)
        AND side_sign(p.side) * (f.price - p.exit_before) > 0
),
reversals AS (
    SELECT date, venue, symbol, push, min(ts) AS starts, max(ts) AS ends, sum(qty) FILTER (role = 'reversal') AS reversed,
        sum(qty * price::DECIMAL(38,6)) FILTER (role = 'reversal') / reversed AS exit_price,
        arg_min(book_event(venue, engine, seq, order_id, role), seq, 200) AS events
    FROM acts
    GROUP BY date, venue, symbol, push
)
SELECT date, venue, firm, mpid, underlying, symbol, starts, ends,
    (score_over(times_min_move) + score_over(100 * reversed / pushed / $min_reversed_percent)) / 2 AS score,
    format('{} {} {} with {} {}, moving the price from {} to {}, and {} {} {} at an average of {}.',
        firm, if(side = 'buy', 'bought', 'sold'), say_units(pushed, symbol = underlying), say_count(orders, 'aggressive order', 'aggressive orders'),
        if(last_ns - first_ns < 1000, 'at once', 'in ' || say_duration((last_ns - first_ns) / 1e9)), say_price(from_price), say_price(to_price),
        if(epoch_ns(ends) - last_ns < 1000, 'meanwhile', 'within ' || say_duration((epoch_ns(ends) - last_ns) / 1e9)),
        if(side = 'buy', 'sold', 'bought'), say('count', reversed), say('money', exit_price)) AS explanation,
    events
FROM pushes
JOIN reversals USING (date, venue, symbol, push)
JOIN volumes USING (date, venue, symbol, push)
JOIN habits USING (date, venue, firm, symbol, side)
JOIN day_lengths USING (date)
WHERE 100 * (reversed - (opposite_qty - reversed) / open_s * ((last_ns - first_ns) / 1e9 + $reverse_within_s)) >= $min_reversed_percent * pushed
    AND 100 * pushed >= $min_volume_percent * volume AND 100 * own_move >= $min_own_move_percent * abs(exit_price - from_price)
    -- A firm that gets out below where it began, with no position to gain from the push, is cutting a loss.
    AND (held > 0 OR side_sign(side) * (exit_price - from_price) >= 0)
