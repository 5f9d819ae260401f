-- Mini-manipulation: a firm moves a stock with its own trades, then trades that stock's options at the prices it made.
-- Having bought the stock up it sells calls or buys puts, and the reverse. A hedge is left alone: it follows an option
-- trade, or is about as large as the options' delta and is kept.
-- Here the options far outweigh the stock, or the stock is soon traded back. A move that others' trading made is not the firm's.
-- kind: conduct
-- needs: members stocks options
-- threshold: push_within_s = 60  The stock trades come within this long before the option trade.
-- threshold: min_push_orders = 2  They take at least this many orders.
-- threshold: min_move_bp = 4  They move the stock at least this far, in basis points, from the first price to the furthest.
-- threshold: min_volume_percent = 60  They are at least this share of the stock's volume from the first of them to the last.
-- threshold: max_chance_percent = 1  The firm's ordinary flow had at most this chance of putting so large an order, leaning that way, so soon after.
-- threshold: hedge_within_s = 30  Stock traded this soon after option trades that it offsets is a hedge, if they are on at least as many shares.
-- threshold: delta_multiple = 1.5  The options' delta is at least this many times the shares traded, unless they are unwound.
-- threshold: unwound_share = 0.5  The stock is unwound if at least this share of it is traded back.
-- threshold: unwind_within_s = 180  It is traded back within this long after the option trade.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH stock_trades AS MATERIALIZED (FROM deal_sides WHERE is_stock AND NOT is_quote AND for_customer IS NOT true),
own_options AS (FROM deal_sides WHERE NOT is_stock AND for_customer IS NOT true),
-- Each option fill, with the firm's stock trades just before it.
preceded AS (
    SELECT o, list(s ORDER BY s.ns, s.seq) AS earlier, max(s.ns) FILTER (s.lean = o.lean) AS turned_ns
    FROM (SELECT x AS o, unnest(slots_before(ns, $push_within_s)) AS slot FROM own_options x WHERE NOT is_quote)
    JOIN stock_trades s ON s.date = o.date AND s.firm = o.firm AND s.underlying = o.underlying AND s.ns // nanos($push_within_s) = slot
    WHERE s.ns < o.ns AND s.ns >= o.ns - nanos($push_within_s) AND s.liquidity = 'taker'
    GROUP BY o
),
-- The push is the last unbroken run of them that leans against the option.
pushed AS (SELECT o, [s FOR s IN earlier IF s.ns > coalesce(turned_ns, 0)] AS push, push[-1] AS last_push FROM preceded WHERE len(push) > 0),
-- The lake has no greeks. Out of the money, half the root of time value over time value plus distance to the strike
-- is within about 0.05 of a normal model's delta.
valued AS (
    SELECT *, (last_push.price - o.strike) * if(o.put_call = 'put', -1, 1) AS in_money,
        greatest(o.price - greatest(in_money, 0), 0.01) AS time_value, sqrt(time_value / (time_value + abs(in_money))) / 2 AS tail,
        if(in_money > 0, 1 - tail, tail) * o.qty * o.multiplier AS delta
    FROM pushed
),
episodes AS (
    SELECT last_push, arg_min(push, (o.ns, o.seq)) AS push, arg_min(o, (o.ns, o.seq)) AS option, sum(delta) AS delta, sum(o.qty) AS contracts,
        only_one(o.symbol) AS symbol, max(o.ts) AS ends, list(cite_fill(o, 'option')) AS gains,
        min(chance_within((o.ns - last_push.ns) / 1e9, as_large, open_s)) AS chance
    FROM valued
    JOIN own_order_habits h ON h.date = o.date AND h.venue = o.venue AND h.order_id = o.order_id
    GROUP BY last_push
),
moved AS MATERIALIZED (
    SELECT episodes.*, list_sum([s.qty FOR s IN push]) AS shares,
        abs(greatest(list_max([s.price * s.lean FOR s IN push]), if(u.ns >= last_push.ns, u.price * last_push.lean, NULL))) AS furthest,
        abs(furthest - push[1].price) * 10000 / push[1].price AS move_bp
    FROM episodes
    -- What the last order did to the price shows only afterward.
    ASOF LEFT JOIN (SELECT date, venue, underlying, epoch_ns(ts) AS ns, price FROM underlying_prices) u
        ON u.date = option.date AND u.venue = option.venue AND u.underlying = option.underlying AND option.ns >= u.ns
    WHERE list_unique([s.order_id FOR s IN push]) >= $min_push_orders AND move_bp >= $min_move_bp AND 100 * chance <= $max_chance_percent
),
hedges AS (
    SELECT last_push
    FROM moved
    JOIN own_options h ON h.date = option.date AND h.firm = option.firm AND h.underlying = option.underlying AND h.lean = option.lean
    WHERE h.ns BETWEEN push[1].ns - nanos($hedge_within_s) AND push[1].ns
    GROUP BY last_push, shares
    HAVING sum(h.qty * h.multiplier) >= shares
),
volumes AS (
    SELECT last_push, sum(s.qty) AS volume
    FROM (SELECT last_push, push[1].ns AS first_ns, unnest(slots_before(last_push.ns, $push_within_s)) AS slot FROM moved)
    JOIN deal_sides s ON s.date = last_push.date AND s.symbol = last_push.symbol AND s.ns // nanos($push_within_s) = slot
    WHERE s.liquidity = 'taker' AND s.ns BETWEEN first_ns AND last_push.ns
    GROUP BY last_push
),
unwinds AS (
    SELECT last_push, sum(s.qty) AS unwound, list(cite_fill(s, 'unwind')) AS unwind
    FROM (SELECT last_push, option, unnest(slots_after(option.ns, $unwind_within_s)) AS slot FROM moved)
    JOIN stock_trades s ON s.date = option.date AND s.firm = option.firm AND s.underlying = option.underlying AND s.ns // nanos($unwind_within_s) = slot
    WHERE s.ns >= option.ns AND s.ns <= option.ns + nanos($unwind_within_s) AND s.lean <> last_push.lean
    GROUP BY last_push
)
SELECT option.date, option.venue, option.firm, option.mpid, option.underlying, symbol, push[1].ts AS starts, ends,
    score_over(sqrt(move_bp / $min_move_bp * greatest(delta / shares / $delta_multiple, least(coalesce(unwound, 0) / shares, 1) / $unwound_share))) AS score,
    format('{} {} {} of {}, moving it from {} to {}, and {} later traded {} the other way, with a delta of about {}{}.',
        option.firm, if(last_push.lean > 0, 'bought', 'sold'), say_units(shares, true), option.underlying, say_price(push[1].price),
        say_price(furthest), say_duration((option.ns - last_push.ns) / 1e9), say_units(contracts, false), say_units(round(delta, -1), true),
        coalesce('; it then traded ' || say_units(unwound, true) || ' back', '')) AS explanation,
    cited([cite_fill(s, 'push') FOR s IN push[-100:]] || gains || coalesce(unwind, [])) AS events
FROM moved
ANTI JOIN hedges USING (last_push)
JOIN volumes USING (last_push)
LEFT JOIN unwinds USING (last_push)
WHERE 100 * shares >= $min_volume_percent * volume AND (delta >= $delta_multiple * shares OR unwound >= $unwound_share * shares)
