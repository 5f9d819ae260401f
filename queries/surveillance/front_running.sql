-- Front running: a firm trades for itself just before its own customer's block, in the direction that the block will push.
-- The firm's trade can be in any series of the class or in the stock: a call bought, a put sold and stock bought all
-- lean the same way. Fills of standing quotes, and trades after the block arrived, such as a hedge, are left alone.
-- So is a trade that the firm's ordinary flow was likely to put there.
-- kind: conduct
-- needs: members orders origins
-- threshold: block_lots = 150  A customer's order of this many contracts, or hundreds of shares, is a block.
-- threshold: ahead_within_s = 60  The firm's order was entered, and traded, within this long before the block.
-- threshold: min_lots = 3  The firm's position, net of what it traded the other way, is at least this large, and smaller than the block.
-- threshold: max_chance_percent = 3  The firm's ordinary flow had at most this chance of putting so large an order, leaning that way, so near the block.
-- threshold: at_once_s = 30  A firm that last traded longer than this before the block must also be seen to take its profit.
-- threshold: unwind_within_s = 180  It does so by trading the position back within this long after the block.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH blocks AS (
    SELECT date, firm, underlying, first(x ORDER BY seq) AS block
    FROM deal_sides x
    WHERE for_customer AND order_qty / if(is_stock, 100, 1) >= $block_lots
    GROUP BY date, firm, underlying, venue, order_id
),
ahead AS (
    SELECT b.block, x AS own, x.lean = b.block.lean AS same_way, chance_within((b.block.entered_ns - x.ns) / 1e9, as_large, open_s) AS chance
    FROM (SELECT *, unnest(slots_before(block.entered_ns, $ahead_within_s)) AS slot FROM blocks) b
    JOIN deal_sides x ON x.date = b.date AND x.firm = b.firm AND x.underlying = b.underlying AND x.ns // nanos($ahead_within_s) = b.slot
    JOIN own_order_habits h ON h.date = x.date AND h.venue = x.venue AND h.order_id = x.order_id
    WHERE NOT x.for_customer AND NOT x.is_quote AND x.liquidity IS DISTINCT FROM 'auction'
        AND x.ns < b.block.entered_ns AND x.entered_ns >= b.block.entered_ns - nanos($ahead_within_s)
),
positions AS MATERIALIZED (
    SELECT block, sum(if(same_way, own.lots, -own.lots)) AS net_lots, list(own ORDER BY own.ns, own.seq) FILTER (same_way) AS taken,
        min(chance) FILTER (same_way) AS least_chance, bool_or(own.is_stock) AS has_stock
    FROM ahead
    GROUP BY block
    HAVING net_lots >= $min_lots AND net_lots < block.order_qty / if(block.is_stock, 100, 1) AND 100 * least_chance <= $max_chance_percent
),
unwinds AS (
    SELECT block, list(cite_fill(x, 'unwind')) AS unwind
    FROM (SELECT *, unnest(slots_after(block.ns, $unwind_within_s)) AS slot FROM positions)
    JOIN deal_sides x ON x.date = block.date AND x.firm = block.firm AND x.underlying = block.underlying AND x.ns // nanos($unwind_within_s) = slot
    WHERE x.ns BETWEEN block.ns AND block.ns + nanos($unwind_within_s) AND NOT x.for_customer AND NOT x.is_quote
        AND x.lean <> block.lean AND list_contains([t.symbol FOR t IN taken], x.symbol)
    GROUP BY block
)
SELECT block.date, block.venue, block.firm, taken[1].mpid AS mpid, block.underlying,
    if(list_bool_and([t.symbol = block.symbol FOR t IN taken]), block.symbol, NULL) AS symbol,
    make_timestamp_ns(list_min([t.entered_ns FOR t IN taken])) AS starts, block.ts AS ends,
    score_over(sqrt(net_lots / $min_lots * block.order_qty / if(block.is_stock, 100, 1) / $block_lots)) AS score,
    format('{} traded {} for itself, net, to gain if {} {}, starting {} before it entered a customer''s order to {} {}{}.',
        block.firm, CASE WHEN list_bool_and([t.is_stock FOR t IN taken]) THEN say_units(net_lots * 100, true)
            WHEN has_stock THEN say_count(net_lots, 'lot', 'lots') || ' of options and stock' ELSE say_units(net_lots, false) END,
        block.underlying, if(block.lean > 0, 'rises', 'falls'),
        say_duration((block.entered_ns - taken[1].ns) / 1e9), block.side,
        say_count(block.order_qty, coalesce(block.put_call, 'share'), coalesce(block.put_call, 'share') || 's'),
        if(unwind IS NULL, '', ', and traded out afterward')) AS explanation,
    cited([cite_fill(t, 'ahead') FOR t IN taken[:190]] || [cite_order(block, 'block'), cite_fill(block, 'fill')] || coalesce(unwind, [])) AS events
FROM positions
LEFT JOIN unwinds USING (block)
WHERE block.entered_ns - taken[-1].ns <= nanos($at_once_s) OR unwind IS NOT NULL
