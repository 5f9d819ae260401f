-- One row per market maker and option series that it quoted or is assigned, with nanoseconds of quoting while the series was open.
-- Nearly every event of the day passes through here, so rows are a few integers and the makers' quotes are sorted only once.

-- Orders that can rest in view. An ISO never rests.
CREATE OR REPLACE MACRO is_quote(tif, instructions) AS
    tif IN ('day', 'gtc') AND (instructions IS NULL OR instructions NOT LIKE '%hidden%' AND instructions NOT LIKE '%iso%');

-- Every option's tick is a whole number of cents.
CREATE OR REPLACE MACRO in_cents(price) AS (price * 100::DECIMAL(3,0))::BIGINT;

-- Two numbers below 2^31 as one. A side of a quote is a price packed with a size, or else a negative reason for its absence.
CREATE OR REPLACE MACRO packed(high, low) AS high * 4294967296 + low;
CREATE OR REPLACE MACRO high_part(both_parts) AS both_parts >> 32;
CREATE OR REPLACE MACRO low_part(both_parts) AS both_parts & 4294967295;

-- If both sides are missing, the lower reason is blamed.
CREATE OR REPLACE MACRO absent(why) AS CASE why WHEN 'arm' THEN -4 WHEN 'protection' THEN -3 WHEN 'filled' THEN -2 ELSE -1 END;

-- The exact sum of value × time. Splitting the time keeps the products within 64 bits, which is several times faster than 128.
CREATE OR REPLACE MACRO over_time(value, ns) AS sum(value * (ns >> 24)) * 16777216 + sum(value * (ns & 16777215));

CREATE OR REPLACE VIEW daily_quoting AS
WITH quoted AS (
    -- Orders in one auto-replace slot displace each other, so a maker that sends no others never has two on a side.
    SELECT date, venue, mpid, symbol, NOT (bool_and(entry = 'auto_replace') AND min(client_order_id) = max(client_order_id)) AS layered
    FROM orders
    WHERE is_quote(tif, instructions)
    GROUP BY ALL
),
-- An assignment names a call and covers its put, whose symbol differs in one letter.
assigned AS (
    SELECT date, venue, mpid, unnest([symbol, symbol[:12] || 'P' || symbol[14:]]) AS symbol, true AS assigned
    FROM (SELECT date, venue, mpid, symbol FROM settings WHERE kind = 'assignment' GROUP BY ALL HAVING arg_max(action, seq) = 'set')
),
-- A book is one maker's orders in one series. A series takes the number of its first book, and its other books follow on.
books AS MATERIALIZED (
    SELECT row_number() OVER (ORDER BY date, venue, symbol)::INT AS book, rank() OVER (ORDER BY date, venue, symbol)::INT AS series,
        date, venue, engine, mpid, underlying, symbol, i.seq AS listed_seq, i.ts AS listed_ts,
        coalesce(assigned, false) AS assigned, layered IS NOT false AS layered
    FROM quoted
    FULL JOIN assigned USING (date, venue, mpid, symbol)
    JOIN (FROM instruments WHERE product = 'option') i USING (date, venue, symbol)
    SEMI JOIN (FROM members WHERE role = 'market_maker') USING (date, venue, mpid)
),

-- 1. Each state of each order. A replacement names what it replaces, which spares nearly all of `cancels`.
entered AS NOT MATERIALIZED (
    SELECT date, venue, mpid, symbol, order_id, replaces, side = 'buy' AS buys, seq, epoch_ns(ts) AS ns,
        if(price > 0 AND qty > 0, packed(in_cents(price), qty), absent('own')) AS quote
    FROM orders
    WHERE is_quote(tif, instructions)
),
-- A bust or correction puts nothing back in the book.
later AS (
    SELECT date, venue, order_id, seq, ts, NULL AS shown, qty AS gone, absent('filled') AS why FROM executions WHERE action = 'trade'
    UNION ALL
    SELECT date, venue, order_id, seq, ts, NULL, qty, absent(CASE
        WHEN reason IN ('arm', 'arm2_firm') THEN 'arm'
        WHEN reason IN ('ssp', 'rpm', 'rpm_replace', 'disconnect', 'operator', 'kill_switch', 'system_failure') THEN 'protection' END)
    FROM cancels WHERE reason <> 'replaced'
    UNION ALL
    SELECT date, venue, order_id, seq, ts, coalesce(display_price, 0), 0, absent('own') FROM reprices
),
changed AS MATERIALIZED (
    SELECT book, layered, buys, order_id, seq, ns, if(price > 0 AND qty > 0, packed(in_cents(price), qty), why) AS quote
    FROM (
        SELECT date, venue, mpid, symbol, side = 'buy' AS buys, order_id, l.seq, epoch_ns(l.ts) AS ns, why,
            coalesce(last_value(shown IGNORE NULLS) OVER life, price) AS price, (qty - sum(gone) OVER life)::BIGINT AS qty
        FROM singled_orders
        JOIN later l USING (date, venue, order_id)
        WHERE is_quote(tif, instructions)
        WINDOW life AS (PARTITION BY date, venue, order_id ORDER BY l.seq ROWS UNBOUNDED PRECEDING)
    )
    JOIN books USING (date, venue, mpid, symbol)
),

-- 2. The best price and its size, where a side can hold several orders. Each state of an order lasts for a run of the side's steps.
steps AS MATERIALIZED (
    SELECT *, row_number() OVER (PARTITION BY book, buys ORDER BY seq) AS step, count(*) OVER (PARTITION BY book, buys) AS steps
    FROM (
        SELECT book, buys, order_id, replaces, seq, ns, quote FROM entered
        JOIN (FROM books WHERE layered) USING (date, venue, mpid, symbol)
        UNION ALL
        SELECT book, buys, order_id, NULL, seq, ns, quote FROM changed WHERE layered
    )
),
runs AS (
    SELECT book, buys, quote, step, lead(step, 1, steps + 1) OVER (PARTITION BY book, order_id ORDER BY step) AS until
    FROM (
        SELECT book, buys, order_id, quote, step, steps FROM steps
        UNION ALL
        SELECT book, buys, replaces, NULL, step, steps FROM steps WHERE replaces IS NOT NULL
    )
),
levels AS (
    SELECT book, buys, step, high_part(quote) AS cents, sum(low_part(quote))::BIGINT AS qty
    FROM (SELECT book, buys, quote, unnest(range(step, until)) AS step FROM runs WHERE quote > 0)
    GROUP BY ALL
),
best AS (SELECT book, buys, step, arg_max(packed(cents, qty), if(buys, cents, -cents)) AS quote FROM levels GROUP BY ALL),
sides AS (
    SELECT book, buys, seq, ns, quote FROM entered JOIN (FROM books WHERE NOT layered) USING (date, venue, mpid, symbol)
    UNION ALL
    SELECT book, buys, seq, ns, quote FROM changed WHERE NOT layered
    UNION ALL
    SELECT book, buys, seq, ns, coalesce(b.quote, s.quote) FROM steps s LEFT JOIN best b USING (book, buys, step)
),

-- 3. The national best prices while the venue shows them, else zero. Two thirds of `bbo` leaves those as they were.
-- A window with no ORDER BY of its own reads sorted rows as they come, in about half the time.
market AS (
    SELECT series, makers, seq, ns, prices
    FROM (
        SELECT series, makers, seq, epoch_ns(ts) AS ns, if(nbb IS NULL AND nbo IS NULL, -1,
            packed(in_cents(if(bid = nbb, bid, 0)), in_cents(if(ask = nbo, ask, 0)))) AS prices
        FROM bbo
        JOIN (SELECT series, date, venue, symbol, count(*)::INT AS makers FROM books GROUP BY ALL) USING (date, venue, symbol)
        ORDER BY series, seq
    )
    QUALIFY prices IS DISTINCT FROM lag(prices) OVER () OR series <> lag(series) OVER ()
),

-- 4. The clock runs while the series is listed and active and its class is open, up to the end of the class's record.
switches AS (
    SELECT book, listed_seq AS seq, listed_ts AS ts, true AS active, NULL AS open FROM books
    UNION ALL
    SELECT book, seq, ts, state <> 'inactive', NULL FROM books JOIN status USING (date, venue, engine, symbol)
    UNION ALL
    SELECT book, seq, starts, NULL, state = 'open' FROM books JOIN phases USING (date, venue, engine, underlying)
    UNION ALL
    SELECT book, 1::BIGINT << 62, ends, NULL, false FROM books JOIN class_days USING (date, venue, engine, underlying)
),
clock AS (
    SELECT book, seq, epoch_ns(ts) AS ns,
        coalesce(last_value(active IGNORE NULLS) OVER so_far AND last_value(open IGNORE NULLS) OVER so_far, false) AS running
    FROM switches
    WINDOW so_far AS (PARTITION BY book ORDER BY seq)
),

-- 5. All of it in one line: ask, bid, market and clock.
-- Each book starts afresh at seq -1 and ends with its clock stopped, so nothing carries into the next.
line AS (
    SELECT book, seq, ns, if(buys, 'b', 'a')::ENUM('a', 'b', 'm', 'c') AS what, quote AS value FROM sides
    UNION ALL
    SELECT series + unnest(range(makers))::INT, seq, ns, 'm'::ENUM('a', 'b', 'm', 'c'), prices FROM market
    UNION ALL
    SELECT book, seq, ns, 'c'::ENUM('a', 'b', 'm', 'c'), running::BIGINT FROM clock
    UNION ALL
    SELECT book, -1, NULL, unnest(['a', 'b', 'm'])::ENUM('a', 'b', 'm', 'c'), -1 FROM books
    ORDER BY book, seq
),
spells AS (
    SELECT book, lead(ns) OVER () - ns AS ns,
        last_value(if(what = 'b', value, NULL) IGNORE NULLS) OVER so_far AS bid,
        last_value(if(what = 'a', value, NULL) IGNORE NULLS) OVER so_far AS ask,
        last_value(if(what = 'm', value, NULL) IGNORE NULLS) OVER so_far AS prices,
        last_value(if(what = 'c', value, NULL) IGNORE NULLS) OVER so_far = 1 AS running
    FROM line
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING)
),
states AS (
    -- A maker's own bid and offer can cross only while the series waits to open, and are then no quote.
    SELECT book, CASE WHEN bid < 0 OR ask < 0 THEN least(bid, ask) WHEN high_part(bid) >= high_part(ask) THEN absent('own') ELSE 0 END AS why,
        bid > 0 AND high_part(bid) = high_part(prices) AS at_bid, ask > 0 AND high_part(ask) = low_part(prices) AS at_offer,
        bid > 0 OR ask > 0 AS showing, prices >= 0 AS seen, sum(ns) AS spent, over_time(high_part(ask) - high_part(bid), ns) AS width,
        over_time(low_part(bid), ns) AS bid_size, over_time(low_part(ask), ns) AS offer_size
    FROM spells
    WHERE running AND ns > 0
    GROUP BY ALL
),
totals AS (
    SELECT book, sum(spent) AS open_ns, sum(spent) FILTER (why = 0) AS two_sided_ns,
        sum(spent) FILTER (at_bid) AS at_bid_ns, sum(spent) FILTER (at_offer) AS at_offer_ns, sum(spent) FILTER (at_bid AND at_offer) AS at_both_ns,
        sum(width) FILTER (why = 0) AS width, sum(bid_size) FILTER (why = 0) AS bid_size, sum(offer_size) FILTER (why = 0) AS offer_size,
        sum(spent) FILTER (why = absent('arm')) AS arm, sum(spent) FILTER (why = absent('protection')) AS protection,
        sum(spent) FILTER (why = absent('filled')) AS filled, sum(spent) FILTER (why = absent('own')) AS own,
        -- Imported data may have no national quotes, and then time at them is unknown.
        if(bool_or(showing) AND NOT bool_or(seen), NULL, 0) AS unless_unseen
    FROM states
    GROUP BY ALL
)
SELECT date, venue, mpid, underlying, symbol, assigned, coalesce(open_ns, 0) AS open_ns, coalesce(two_sided_ns, 0) AS two_sided_ns,
    coalesce(at_bid_ns, if(open_ns > 0, unless_unseen, 0)) AS at_bid_ns, coalesce(at_offer_ns, if(open_ns > 0, unless_unseen, 0)) AS at_offer_ns,
    coalesce(at_both_ns, if(open_ns > 0, unless_unseen, 0)) AS at_both_ns,
    coalesce(width, 0)::DECIMAL(36,0) * 0.01 AS width_ns, coalesce(bid_size, 0) AS bid_size_ns, coalesce(offer_size, 0) AS offer_size_ns,
    coalesce(arm, 0) AS lost_to_arm_ns, coalesce(protection, 0) AS lost_to_protection_ns,
    coalesce(filled, 0) AS lost_to_fills_ns, coalesce(own, 0) AS lost_to_absence_ns
FROM books
LEFT JOIN totals USING (book);
