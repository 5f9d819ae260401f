-- Marking the close: in the last moments a firm's aggressive orders move a price in favor of a position that it already holds.
-- The position is what the firm traded earlier that day. Buying at the close with no position to gain from it, buying to
-- cover a short one, and a program that keeps its pace to the end are left alone.
-- kind: conduct
-- needs: members
-- threshold: window_s = 180  The close is this long, up to the end of the class's trading.
-- threshold: last_within_s = 20  The firm's last aggressive fill is within this long of the end.
-- threshold: size_multiple = 3  Its aggressive fills on one side in the close are at least this many times the usual fill in the class.
-- threshold: min_volume_percent = 60  They are at least this share of the instrument's volume in the close.
-- threshold: min_ticks = 1  The last of them is at least this many ticks dearer to the firm than the cheapest.
-- threshold: pace_multiple = 3  They come at least this many times as fast as its fills on that side in the ten minutes before.
-- threshold: position_multiple = 1.5  Its earlier position is at least this many times what it traded in the close.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH closes AS (
    SELECT date, venue, underlying, epoch_ns(min(ts)) AS close_ns
    FROM status
    WHERE state = 'closed' AND symbol IS NULL
    GROUP BY ALL
),
hours AS (SELECT date, venue, epoch_ns(max(closes)) AS hours_end_ns FROM sessions GROUP BY ALL),
timed AS MATERIALIZED (
    SELECT *, coalesce(close_ns, hours_end_ns) - ns AS left_ns, left_ns <= nanos($window_s) AS late
    FROM directed_fills
    JOIN hours USING (date, venue)
    LEFT JOIN closes USING (date, venue, underlying)
    WHERE left_ns >= 0
),
earlier AS (
    SELECT date, firm, symbol, sum(side_sign(side) * qty) AS position,
        coalesce(sum(qty) FILTER (side = 'buy' AND left_ns <= nanos($window_s + 600)), 0) / 600 AS buying_pace,
        coalesce(sum(qty) FILTER (side = 'sell' AND left_ns <= nanos($window_s + 600)), 0) / 600 AS selling_pace
    FROM timed
    WHERE NOT late
    GROUP BY ALL
),
volumes AS (
    SELECT date, venue, symbol, sum(qty) AS volume
    FROM (SELECT DISTINCT date, venue, symbol, trade_id, qty FROM timed WHERE late)
    GROUP BY ALL
),
pushes AS (
    SELECT date, venue, firm, underlying, symbol, side, mode(mpid) AS mpid, min(ts) AS starts, max(ts) AS ends, min(left_ns) AS left_ns,
        sum(qty) AS pushed, side_sign(side) * min(side_sign(side) * price) AS from_price, arg_max(price, seq) AS to_price,
        side_sign(side) * (to_price - from_price) / min(tick) AS ticks, any_value(usual_fill) AS usual_fill,
        arg_max(book_event(venue, engine, seq, order_id, 'push'), seq, 200).list_reverse() AS events
    FROM timed
    WHERE late AND liquidity IN ('taker', 'routed')
    GROUP BY date, venue, firm, underlying, symbol, side
)
SELECT date, venue, firm, mpid, underlying, symbol, starts, ends,
    (score_over(ticks / $min_ticks) + score_over(pushed / usual_fill / $size_multiple)) / 2 AS score,
    format('{}, {} {} from earlier in the day, {} {} more up to {} before the close, {} of the closing volume, and moved the price from {} to {}.',
        firm, if(side = 'buy', 'long', 'short'), say('count', abs(position)), if(side = 'buy', 'bought', 'sold'), say('count', pushed),
        say_duration(left_ns / 1e9), say('percent', pushed / volume), say_price(from_price), say_price(to_price)) AS explanation,
    events
FROM pushes
JOIN earlier USING (date, firm, symbol)
JOIN volumes USING (date, venue, symbol)
WHERE left_ns <= nanos($last_within_s) AND pushed >= $size_multiple * usual_fill AND 100 * pushed >= $min_volume_percent * volume
    AND ticks >= $min_ticks AND pushed / $window_s >= $pace_multiple * if(side = 'buy', buying_pace, selling_pace)
    AND side_sign(side) * position >= $position_multiple * pushed
