-- Momentum ignition: a firm drives a price with a rush of aggressive orders, then trades the other way at the price it made.
-- A large order that sweeps the book and is kept is left alone, and so is a reversal that gains nothing from the move.
-- kind: conduct
-- needs: members
-- threshold: pause_s = 15  Aggressive fills on one side of one instrument belong to one push until they pause for this long.
-- threshold: size_multiple = 4  The push is at least this many times the usual fill in the class.
-- threshold: min_ticks = 1  It moves the price by at least this many ticks.
-- threshold: reverse_within_s = 90  The firm trades the other way within this long of the push's end, at a better price than the push began at.
-- threshold: min_reversed_percent = 40  It does so in at least this share of the push's size.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH taken AS (
    SELECT *, coalesce(ns - lag(ns) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) > nanos($pause_s), true) AS fresh
    FROM directed_fills
    WHERE liquidity IN ('taker', 'routed')
),
numbered AS MATERIALIZED (
    SELECT *, max(seq) FILTER (fresh) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) AS push
    FROM taken
),
pushes AS MATERIALIZED (
    SELECT date, venue, firm, underlying, symbol, side, push, mode(mpid) AS mpid, min(ns) AS first_ns, max(ns) AS last_ns,
        sum(qty) AS pushed, count(DISTINCT order_id) AS orders, arg_min(price, seq) AS from_price, arg_max(price, seq) AS to_price,
        side_sign(side) * (to_price - from_price) / min(tick) AS ticks
    FROM numbered
    GROUP BY date, venue, firm, underlying, symbol, side, push
    HAVING pushed >= $size_multiple * any_value(usual_fill) AND ticks >= $min_ticks
),
acts AS (
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'push' AS role
    FROM pushes p
    JOIN numbered f USING (date, venue, firm, symbol, side, push)
    UNION ALL
    SELECT p.*, f.engine, f.seq, f.ts, f.order_id, f.qty, f.price, 'reversal'
    FROM pushes p
    JOIN directed_fills f USING (date, venue, firm, symbol)
    WHERE f.side <> p.side AND f.ns > p.first_ns AND f.ns <= p.last_ns + nanos($reverse_within_s)
        AND side_sign(p.side) * (f.price - p.from_price) > 0
),
episodes AS (
    SELECT date, venue, firm, mpid, underlying, symbol, side, push, pushed, orders, from_price, to_price, ticks, first_ns, last_ns,
        min(ts) AS starts, max(ts) AS ends, sum(qty) FILTER (role = 'reversal') AS reversed,
        sum(qty * price::DECIMAL(38,6)) FILTER (role = 'reversal') / reversed AS exit_price,
        arg_min(book_event(venue, engine, seq, order_id, role), seq, 200) AS events
    FROM acts
    GROUP BY date, venue, firm, mpid, underlying, symbol, side, push, pushed, orders, from_price, to_price, ticks, first_ns, last_ns
    HAVING 100 * reversed >= $min_reversed_percent * pushed
)
SELECT date, venue, firm, mpid, underlying, symbol, starts, ends,
    (score_over(ticks / $min_ticks) + score_over(100 * reversed / pushed / $min_reversed_percent)) / 2 AS score,
    format('{} {} {} with {} in {}, moving the price from {} to {}, and within {} {} {} at an average of {}.',
        firm, if(side = 'buy', 'bought', 'sold'), say('count', pushed), say_count(orders, 'aggressive order', 'aggressive orders'),
        say_duration((last_ns - first_ns) / 1e9), say_price(from_price), say_price(to_price),
        say_duration((epoch_ns(ends) - last_ns) / 1e9), if(side = 'buy', 'sold', 'bought'), say('count', reversed), say('money', exit_price)) AS explanation,
    events
FROM episodes
