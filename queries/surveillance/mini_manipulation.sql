-- Mini-manipulation: a firm moves a stock with its own trades, then trades that stock's options at the prices it made.
-- Having bought the stock up it sells calls or buys puts, and the reverse, for more delta than it traded in stock.
-- A hedge is left alone: it follows its option trade, or is about as large.
-- kind: conduct
-- needs: members stocks options
-- threshold: push_within_s = 60  The stock trades come within this long before the option trade.
-- threshold: min_move_bp = 2  They move the stock at least this far, in basis points, from the first price to the last.
-- threshold: delta_multiple = 1.5  The options' delta is at least this many times the shares traded.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH pushes AS MATERIALIZED (FROM deal_sides WHERE is_stock AND liquidity = 'taker'),
-- Each option fill, with the firm's stock trades just before it.
pushed AS (
    SELECT o, sum(s.lean * s.qty) * -o.lean AS shares, list(s ORDER BY s.ns, s.seq) FILTER (s.lean <> o.lean) AS push
    FROM (
        SELECT x AS o, unnest(slots_before(ns, $push_within_s)) AS slot
        FROM deal_sides x
        WHERE NOT is_stock AND NOT is_quote AND for_customer IS NOT true
    )
    JOIN pushes s ON s.date = o.date AND s.firm = o.firm AND s.underlying = o.underlying AND s.ns // nanos($push_within_s) = slot
    WHERE s.ns < o.ns AND s.ns >= o.ns - nanos($push_within_s) AND s.for_customer IS NOT true
    GROUP BY o
    HAVING shares > 0
),
-- The lake has no greeks. Out of the money, half the root of time value over time value plus distance to the strike
-- is within about 0.05 of a normal model's delta.
valued AS (
    SELECT *, (last_push.price - o.strike) * if(o.put_call = 'put', -1, 1) AS in_money,
        greatest(o.price - greatest(in_money, 0), 0.01) AS time_value, sqrt(time_value / (time_value + abs(in_money))) / 2 AS tail,
        if(in_money > 0, 1 - tail, tail) * o.qty * o.multiplier AS delta,
        (last_push.price / push[1].price - 1) * 10000 * last_push.lean AS move_bp
    FROM (SELECT *, push[-1] AS last_push FROM pushed)
),
episodes AS (
    SELECT last_push, arg_min(push, o.ns) AS push, max(shares) AS shares, max(move_bp) AS move_bp, sum(delta) AS delta,
        sum(o.qty) AS contracts, only_one(o.symbol) AS symbol, arg_min(o, o.ns) AS option, max(o.ts) AS ends, list(cite_fill(o, 'option')) AS gains
    FROM valued
    GROUP BY last_push
)
SELECT option.date, option.venue, option.firm, option.mpid, option.underlying, symbol, push[1].ts AS starts, ends,
    score_over(delta / shares / $delta_multiple) AS score,
    format('{} {} {} of {}, moving it from {} to {}, and {} later traded {} the other way, worth about {}.',
        option.firm, if(last_push.lean > 0, 'bought', 'sold'), say_units(shares, true), option.underlying, say_price(push[1].price),
        say_price(last_push.price), say_duration((option.ns - last_push.ns) / 1e9), say_units(contracts, false), say_units(round(delta), true)) AS explanation,
    cited([cite_fill(s, 'push') FOR s IN push[-150:]] || gains) AS events
FROM episodes
WHERE move_bp >= $min_move_bp AND delta >= $delta_multiple * shares
