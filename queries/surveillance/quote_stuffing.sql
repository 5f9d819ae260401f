-- Quote stuffing: a burst of orders that are withdrawn at once, with nothing in the market to explain it.
-- A market maker that moves all its quotes after each change in the stock's price is left alone, however
-- many they are: what counts is how often the same side of the same series turns over for each change.
-- kind: conduct
-- needs: members orders
-- threshold: min_per_second = 20  A second is busy if the firm withdraws at least this many orders in one class.
-- threshold: rate_multiple = 10  It must also hold this many times the firm's average for a second in that class.
-- threshold: min_orders = 60  A burst, which is a run of busy seconds, has at least this many orders.
-- threshold: min_turnover = 10  An order counts only if the burst withdrew at least this many on its side of its series.
-- threshold: turnover_per_move = 5  And this many more for each change in the stock's price during the burst.
-- threshold: max_filled_percent = 5  The firm's orders that traded in the burst are at most this share of those withdrawn.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH withdrawals AS NOT MATERIALIZED (
    SELECT *, epoch_ns(ts) // 1000000000 AS second
    FROM cancels
    WHERE firm IS NOT NULL AND (withdrawn_by_member(reason) OR reason = 'unfilled')
),
seconds AS (SELECT date, venue, firm, underlying, second, count(*) AS orders FROM withdrawals GROUP BY ALL),
hours AS (SELECT date, venue, seconds_between(min(opens), max(closes)) AS open_s FROM sessions GROUP BY ALL),
busy AS (
    SELECT *, sum(orders) OVER (PARTITION BY date, venue, firm, underlying) / greatest(open_s, 3600) AS usual_rate
    FROM seconds
    LEFT JOIN hours USING (date, venue)
    QUALIFY orders >= $min_per_second AND orders >= $rate_multiple * usual_rate
),
-- Consecutive seconds have the same distance from their row number.
runs AS MATERIALIZED (
    SELECT *, sum(orders) OVER (PARTITION BY date, venue, firm, underlying, burst) AS burst_orders
    FROM (SELECT *, second - row_number() OVER (PARTITION BY date, venue, firm, underlying ORDER BY second) AS burst FROM busy)
    QUALIFY burst_orders >= $min_orders
),
messages AS MATERIALIZED (
    SELECT date, venue, engine, seq, ts, firm, mpid, underlying, symbol, side, order_id, burst, second
    FROM withdrawals
    JOIN runs USING (date, venue, firm, underlying, second)
),
stock_moves AS (SELECT date, venue, underlying, epoch_ns(ts) // 1000000000 AS second, count(*) AS moves FROM underlying_prices GROUP BY ALL),
traded AS (SELECT date, venue, firm, underlying, ns // 1000000000 AS second, count(DISTINCT order_id) AS filled FROM directed_fills GROUP BY ALL),
context AS (
    SELECT date, venue, firm, underlying, burst, coalesce(sum(moves), 0) AS moves, coalesce(sum(filled), 0) AS filled
    FROM runs
    LEFT JOIN stock_moves USING (date, venue, underlying, second)
    LEFT JOIN traded USING (date, venue, firm, underlying, second)
    GROUP BY ALL
),
sides AS (SELECT date, venue, firm, underlying, burst, symbol, side, count(*) AS orders FROM messages GROUP BY ALL),
-- Only the sides that churned are counted, so that routine quoting in the rest of the class hides nothing.
bursts AS (
    SELECT date, venue, firm, underlying, burst, moves, filled, sum(orders) AS orders, list(DISTINCT symbol) AS symbols,
        list({symbol: symbol, side: side}) AS churned
    FROM sides
    JOIN context USING (date, venue, firm, underlying, burst)
    WHERE orders >= $min_turnover + $turnover_per_move * moves
    GROUP BY ALL
    HAVING sum(orders) >= $min_orders AND 100 * filled <= $max_filled_percent * sum(orders)
),
churn AS (
    SELECT *, count(*) OVER (PARTITION BY date, venue, firm, underlying, second) AS in_second
    FROM bursts
    JOIN messages USING (date, venue, firm, underlying, burst)
    WHERE list_contains(churned, {symbol: symbol, side: side})
)
SELECT date, venue, firm, mode(mpid) AS mpid, underlying, if(len(symbols) = 1, symbols[1], NULL) AS symbol,
    min(ts) AS starts, max(ts) AS ends, score_over(orders / $min_orders) AS score,
    format('{} withdrew {} in {} within {}{}, while {} traded.',
        firm, say_count(orders, 'order', 'orders'), say_count(len(symbols), 'instrument', 'instruments'),
        say_duration(seconds_between(min(ts), max(ts))),
        -- The peak is that of a second on the clock, and says nothing of a shorter burst.
        if(seconds_between(min(ts), max(ts)) > 2, ', up to ' || say('count', max(in_second)) || ' a second', ''),
        if(filled = 0, 'none', say('count', filled))) AS explanation,
    arg_min(book_event(venue, engine, seq, order_id, 'cancel'), seq, 200) AS events
FROM churn
GROUP BY date, venue, firm, underlying, burst, symbols, orders, filled
-- One mass cancel of a pile of orders is a firm stopping a faulty algorithm.
HAVING seconds_between(min(ts), max(ts)) >= 1e-6
