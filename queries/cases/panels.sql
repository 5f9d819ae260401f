-- One chart for each of the instruments most cited by an episode that is drawn: its span, and its key moment.
WITH spans AS (
    SELECT episode, p.firm, least(p.starts_ns, min(e.ns)) AS first_ns, greatest(p.ends_ns, max(e.ns)) AS last_ns,
        -- A margin shows the market before and after. One instant is given two seconds.
        if(last_ns = first_ns, 2000000000, greatest((last_ns - first_ns) // 6, 1000)) AS margin_ns
    FROM case_episodes p LEFT JOIN case_evidence e USING (episode)
    WHERE p.drawn
    GROUP BY episode, p.firm, p.starts_ns, p.ends_ns
), instruments_cited AS (
    SELECT episode, venue, symbol, count(*) OVER by_symbol AS cited, sum(qty) FILTER (event = 'fill') OVER by_symbol AS traded,
        engine, seq, ns, event, role, trade_id
    FROM case_evidence
    WHERE symbol IS NOT NULL
    WINDOW by_symbol AS (PARTITION BY episode, venue, symbol)
    -- The key moment is the largest fill cited, or else the last order.
    QUALIFY row_number() OVER (by_symbol ORDER BY event = 'fill' DESC, event IN ('order', 'replacement') DESC, if(event = 'fill', qty, place) DESC, place) = 1
), chosen AS (
    -- Each venue's first instrument comes before any venue's second, so that the stock is always there.
    SELECT *, row_number() OVER (PARTITION BY episode, venue ORDER BY traded DESC NULLS LAST, cited DESC, symbol) AS place
    FROM instruments_cited JOIN spans USING (episode)
), arrivals AS (
    -- An order that trades on arrival was never in the book, so the ladder stops short of it.
    SELECT c.episode, c.venue, c.symbol, min(o.seq) AS arrival_seq
    FROM chosen c
    JOIN executions x ON x.venue = c.venue AND x.trade_id = c.trade_id AND x.action = 'trade' AND x.liquidity IN ('taker', 'routed')
    JOIN orders o ON o.venue = x.venue AND o.order_id = x.order_id AND o.ts = x.ts
    GROUP BY ALL
), first_sides AS (
    SELECT c.episode, c.venue, c.symbol, min(x.seq) AS side_seq
    FROM chosen c JOIN executions x ON x.venue = c.venue AND x.trade_id = c.trade_id AND x.action = 'trade' AND c.event = 'fill'
    GROUP BY ALL
)
SELECT row_number() OVER (ORDER BY episode, place, venue) AS panel, episode, venue, engine, symbol, firm,
    -- An imported file misses other firms' orders, or the cancels beyond its levels, so its book cannot be rebuilt.
    (venue, engine) NOT IN (SELECT (venue, engine) FROM sessions WHERE source = 'imported') AS rebuilt,
    first_ns - margin_ns AS from_ns, last_ns + margin_ns AS to_ns,
    -- Quotes, trades and depth are thinned to one value in each of 600 slices, about a pixel.
    (to_ns - from_ns) // 600 + 1 AS slice_ns,
    ns AS key_ns, make_timestamp_ns(ns) AS key_ts, event AS key_event, role AS key_role,
    if(event = 'fill', least(arrival_seq, side_seq, seq) - 1, seq) AS key_seq
FROM (SELECT * FROM chosen QUALIFY row_number() OVER (PARTITION BY episode ORDER BY place, venue) <= 3)
LEFT JOIN arrivals USING (episode, venue, symbol)
LEFT JOIN first_sides USING (episode, venue, symbol)
ORDER BY panel;
