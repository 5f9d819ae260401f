-- Obvious error: an option trade far enough from its theoretical price to be adjusted or busted on request.
-- The theoretical price is the national offer for a buyer who overpaid, and the bid for a seller, just before the
-- incoming order arrived. If that quote had only just gone wide, officials set the price: the last narrow quote stands in.
-- The alert names the side that lost. A crossed or missing quote gives no theoretical price.
-- kind: market
-- needs: options nbbo
-- threshold: amount_multiple = 1  Scales the obvious amounts in the table below; under 1 shows near misses too.
-- threshold: wide_look_back_s = 10  A wide quote is not trusted if it was narrow within this long before the trade.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH amounts (over_price, to_price, obvious, catastrophic, wide) AS (VALUES
    (-1, 1.999999, 0.25, 0.50, 0.75),
    (1.999999, 5, 0.40, 1.00, 1.25),
    (5, 10, 0.50, 1.50, 1.50),
    (10, 20, 0.80, 2.00, 2.50),
    (20, 50, 1.00, 2.50, 3.00),
    (50, 100, 1.50, 3.00, 4.50),
    (100, 999999999999, 2.00, 4.00, 6.00)
),
-- An order that trades at several prices is judged by the quote that it found on arrival.
prints AS MATERIALIZED (
    SELECT x.*, coalesce(x.nbo - coalesce(x.nbb, 0) >= wide, true) AS is_wide
    FROM (
        SELECT date, venue, trade_id, symbol, min(seq) AS seq, min(ns) AS ns, min(price) AS price,
            coalesce(min(receipt_nbb) FILTER (liquidity = 'taker' AND ns = entered_ns), min(nbb)) AS nbb,
            coalesce(min(receipt_nbo) FILTER (liquidity = 'taker' AND ns = entered_ns), min(nbo)) AS nbo
        FROM deal_sides
        WHERE NOT is_stock AND liquidity IS DISTINCT FROM 'routed'
        GROUP BY ALL
    ) x
    JOIN amounts ON coalesce(x.nbb, 0) > over_price AND coalesce(x.nbb, 0) <= to_price
    WHERE NOT coalesce(x.nbb > x.nbo, false)
),
-- The last narrow quote before each trade in a wide market, and when it gave way.
narrow AS (
    SELECT date, venue, symbol, seq, nbb, nbo, until_ns
    FROM (
        SELECT date, venue, symbol, seq, nbb, nbo, lead(epoch_ns(ts)) OVER (PARTITION BY date, venue, symbol ORDER BY seq) AS until_ns
        FROM bbo
        SEMI JOIN (FROM prints WHERE is_wide) USING (date, venue, symbol)
    )
    JOIN amounts ON coalesce(nbb, 0) > over_price AND coalesce(nbb, 0) <= to_price
    WHERE nbo - coalesce(nbb, 0) < wide AND nbo >= coalesce(nbb, 0)
),
valued AS (
    SELECT date, venue, trade_id, symbol, price, nbb, nbo, false AS estimated FROM prints WHERE NOT is_wide
    UNION ALL
    SELECT date, venue, trade_id, symbol, price, if(estimated, narrow_nbb, nbb), if(estimated, narrow_nbo, nbo), estimated
    FROM (
        SELECT p.*, n.nbb AS narrow_nbb, n.nbo AS narrow_nbo, coalesce(n.until_ns >= p.ns - nanos($wide_look_back_s), false) AS estimated
        FROM (FROM prints WHERE is_wide) p
        ASOF LEFT JOIN narrow n ON n.date = p.date AND n.venue = p.venue AND n.symbol = p.symbol AND p.seq > n.seq
    )
),
errors AS MATERIALIZED (
    SELECT date, venue, trade_id, symbol, estimated, loser, theoretical, abs(price - theoretical) AS amount, obvious, catastrophic
    FROM (SELECT *, if(price > nbo, 'buy', 'sell') AS loser, if(price > nbo, nbo, nbb) AS theoretical FROM valued WHERE price > nbo OR price < nbb)
    JOIN amounts ON theoretical > over_price AND theoretical <= to_price
    WHERE amount >= (obvious * $amount_multiple)::DECIMAL(18,6)
),
parties AS (
    SELECT e.*, first(x ORDER BY x.side <> loser) AS x, bool_or(x.origin = 'priority_customer') AS has_customer,
        list(cite_fill(x, if(x.side = loser, 'error', 'contra'))) AS evidence
    FROM errors e
    JOIN deal_sides x USING (date, venue, trade_id, symbol)
    GROUP BY ALL
),
outcomes AS (
    SELECT date, venue, trade_id, bool_or(action = 'bust') AS busted, arg_max(price, seq) AS corrected_to,
        list({ns: epoch_ns(ts), venue: venue, engine: engine, seq: seq, order_id: order_id, role: action}) AS amended
    FROM executions
    WHERE action <> 'trade'
    GROUP BY ALL
),
-- A priority customer has 30 minutes to ask for a review, and anyone else 15. The allowance grows with the size.
remedies AS (
    SELECT *, if(x.origin = 'priority_customer', 30, 15) AS filing_min,
        if(loser = 'buy', 1, -1) * if(theoretical < 3, 0.15, 0.30)
            * CASE WHEN x.qty <= 50 THEN 1 WHEN x.qty <= 250 THEN 2 WHEN x.qty <= 1000 THEN 2.5 ELSE 3 END AS allowance
    FROM parties
    LEFT JOIN outcomes USING (date, venue, trade_id)
)
SELECT date, venue, x.firm, x.mpid, x.underlying, symbol, x.ts AS starts, x.ts AS ends, score_over(amount / obvious) AS score,
    format('{} {} {} at {}, {} {} {} theoretical price of {}: {}; {}.',
        x.mpid, if(x.side = 'buy', 'bought', 'sold'), say_units(x.qty, false), say_price(x.price), say_price(amount),
        if(loser = 'buy', 'above', 'below'), if(estimated, 'a wide market''s estimated', 'the'), say_price(theoretical),
        CASE WHEN amount >= catastrophic THEN 'a catastrophic error' WHEN amount >= obvious THEN 'an obvious error' ELSE 'nearly an obvious error' END,
        CASE WHEN busted THEN 'it has been busted'
            WHEN corrected_to IS NOT NULL THEN 'it has been adjusted to ' || say_price(corrected_to)
            WHEN amount < obvious THEN 'it stands'
            ELSE format('if filed by {} New York time it would {}',
                strftime(timezone('America/New_York', to_timestamp(x.ns // 1000000000 + filing_min * 60)), '%H:%M:%S'),
                CASE WHEN has_customer THEN 'be busted, as a customer is party to it'
                    WHEN abs(allowance) >= amount THEN 'stand, as the adjusted price is no better'
                    ELSE 'be adjusted to ' || say_price(theoretical + allowance) END)
        END) AS explanation,
    cited(evidence || coalesce(amended, [])) AS events
FROM remedies
