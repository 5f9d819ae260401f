-- Marking the close: in the last moments a firm's aggressive orders press a price in favor of a position that it already holds.
-- An order that found nothing to trade with still counts as an attempt. The position is what the firm traded earlier that day.
-- Buying with no position to gain from it, buying to cover a short one, and a program that keeps its pace are left alone.
-- kind: conduct
-- needs: members market
-- threshold: window_s = 300  The close is this long, up to the end of the class's trading.
-- threshold: min_orders = 3  The firm sent at least this many aggressive orders on one side of an instrument in the close.
-- threshold: last_within_s = 30  The last was within this long of the end.
-- threshold: size_multiple = 2  They were for at least this many times the usual fill in the class.
-- threshold: min_volume_percent = 60  They made at least this share of an option's volume from the first of them on.
-- threshold: min_stock_volume_percent = 25  Or this share of a stock's, since a stock trades most at its close.
-- threshold: min_ticks = 1  One was priced at least this many ticks worse for the firm than an earlier one's fill.
-- threshold: pace_multiple = 2.5  They were at least this many times what it traded on that side in the same length of time before.
-- threshold: position_multiple = 1  Its earlier position is at least this many times what they traded.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH closes AS (SELECT date, venue, underlying, min(ts) AS closed FROM status WHERE state = 'closed' AND symbol IS NULL GROUP BY ALL),
hours AS (SELECT date, venue, max(closes) AS hours_end FROM sessions GROUP BY ALL),
acts AS (
    SELECT date, venue, engine, seq, ts, firm, mpid, underlying, symbol, order_id, trade_id, side, price, qty, tick, usual_fill,
        liquidity IN ('taker', 'routed') AS aggressive, true AS traded
    FROM directed_fills
    UNION ALL BY NAME
    SELECT date, venue, engine, seq, ts, firm, mpid, underlying, symbol, order_id, side, price, qty, true AS aggressive, false AS traded
    FROM cancels
    WHERE reason = 'unfilled' AND price IS NOT NULL
),
timed AS MATERIALIZED (
    SELECT *, epoch_ns(coalesce(closed, hours_end)) - epoch_ns(ts) AS left_ns, left_ns <= nanos($window_s) AS late
    FROM acts
    JOIN hours USING (date, venue)
    LEFT JOIN closes USING (date, venue, underlying)
    WHERE left_ns >= 0
),
earlier AS (
    SELECT date, firm, symbol, sum(side_sign(side) * qty) FILTER (traded) AS position,
        coalesce(sum(qty) FILTER (side = 'buy' AND left_ns <= 2 * nanos($window_s)), 0) AS just_bought,
        coalesce(sum(qty) FILTER (side = 'sell' AND left_ns <= 2 * nanos($window_s)), 0) AS just_sold
    FROM timed
    WHERE NOT late
    GROUP BY ALL
),
-- How far each act went beyond the firm's best fill so far. The stock may undo that later; the attempt stands.
pressing AS (
    SELECT *, side_sign(side) * min(side_sign(side) * price) FILTER (traded) OVER (PARTITION BY date, venue, firm, symbol, side ORDER BY seq) AS best_so_far,
        side_sign(side) * (price - best_so_far) AS pressed
    FROM timed
    WHERE late AND aggressive
),
pushes AS MATERIALIZED (
    SELECT date, venue, firm, underlying, symbol, side, arg_max(mpid, seq) AS mpid, min(ts) AS starts, max(ts) AS ends, min(left_ns) AS last_ns,
        count(DISTINCT order_id) AS orders, sum(qty) AS sought, sum(qty) FILTER (traded) AS pushed, sought / max(usual_fill) AS times_usual,
        arg_max(best_so_far, (pressed, seq)) FILTER (pressed >= 0) AS from_price, from_price + side_sign(side) * max(pressed) AS to_price,
        max(pressed) / min(tick) AS ticks,
        list_reverse(arg_max(book_event(venue, engine, seq, order_id, if(traded, 'push', 'attempt')), seq, 200)) AS events
    FROM pressing
    GROUP BY date, venue, firm, underlying, symbol, side
    HAVING orders >= $min_orders AND last_ns <= nanos($last_within_s) AND times_usual >= $size_multiple AND ticks >= $min_ticks
),
volumes AS (
    SELECT date, venue, firm, symbol, side, sum(qty) AS volume
    FROM pushes
    JOIN (SELECT date, venue, symbol, trade_id, max(ts) AS ts, max(qty) AS qty FROM timed WHERE late AND traded GROUP BY ALL) USING (date, venue, symbol)
    WHERE ts >= starts
    GROUP BY ALL
)
SELECT date, venue, firm, mpid, underlying, symbol, starts, ends,
    (score_over(ticks / $min_ticks) + score_over(times_usual / $size_multiple)) / 2 AS score,
    format('{}, {} {} from earlier in the day, {} {} more with {}, the last {} before the close, making {} of the volume and pressing the price from {} to {}.',
        firm, if(side = 'buy', 'long', 'short'), say_units(abs(position), symbol = underlying), if(side = 'buy', 'bought', 'sold'), say('count', pushed),
        say_count(orders, 'aggressive order', 'aggressive orders'), say_duration(last_ns / 1e9), say('percent', pushed / volume),
        say_price(from_price), say_price(to_price)) AS explanation,
    events
FROM pushes
JOIN earlier USING (date, firm, symbol)
JOIN volumes USING (date, venue, firm, symbol, side)
WHERE 100 * pushed >= if(symbol = underlying, $min_stock_volume_percent, $min_volume_percent) * volume
    AND sought >= $pace_multiple * if(side = 'buy', just_bought, just_sold)
    AND side_sign(side) * position >= $position_multiple * pushed
