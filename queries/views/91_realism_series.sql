-- The market as each second of the subject's hours ends: a stock's own best bid and offer, or an options
-- class's underlying price. A second in a halt, or with no two-sided market, has no row.
CREATE OR REPLACE VIEW realism_seconds AS
WITH subjects AS MATERIALIZED (FROM realism_subjects),
marks AS (
    SELECT subject, seq, epoch_ns(ts) - opens_ns AS since, midpoint(bid, ask)::DOUBLE AS price, ask - bid AS spread, bid_qty, ask_qty
    FROM bbo JOIN (FROM subjects WHERE is_stock) USING (date, venue, engine, underlying)
    UNION ALL BY NAME
    SELECT subject, seq, epoch_ns(ts) - opens_ns AS since, price::DOUBLE AS price
    FROM underlying_prices JOIN (FROM subjects WHERE NOT is_stock) USING (date, venue, engine, underlying)
),
latest AS (
    SELECT subject, greatest(since, 0) // 1000000000 AS second, arg_max_null(COLUMNS('price|spread|_qty'), seq)
    FROM marks
    GROUP BY 1, 2
),
clock AS (SELECT subject, unnest(range((closes_ns - opens_ns) // 1000000000)) AS second FROM subjects),
stopped AS (
    SELECT subject, unnest(range((epoch_ns(starts) - opens_ns) // 1000000000, (epoch_ns(ends) - opens_ns) // 1000000000)) AS second
    FROM phases JOIN subjects USING (date, venue, engine, underlying)
    WHERE state = 'halted'
)
SELECT c.subject, c.second, price, spread, bid_qty, ask_qty
FROM (FROM clock ANTI JOIN stopped USING (subject, second)) c
ASOF JOIN latest l ON l.subject = c.subject AND c.second >= l.second
WHERE price > 0;

-- Log returns over back-to-back steps of `horizon` seconds. A step with a gap in it has none.
CREATE OR REPLACE VIEW realism_returns AS
WITH counted AS (SELECT subject, second, price, row_number() OVER (PARTITION BY subject ORDER BY second) AS nth FROM realism_seconds)
SELECT subject, horizon, second // horizon AS step, ln(price / lag(price) OVER in_turn) AS r
FROM counted, (VALUES (10), (30), (60), (120), (180), (240), (300)) AS horizons(horizon)
WHERE (second + 1) % horizon = 0
WINDOW in_turn AS (PARTITION BY subject, horizon ORDER BY second)
QUALIFY second - lag(second) OVER in_turn = horizon AND nth - lag(nth) OVER in_turn = horizon;

-- Autocorrelation at lags 1 to 20 of one-minute returns, of their sizes, and of the signs of incoming orders.
-- The fills of displayed orders that share a time and a side stand for one incoming order.
CREATE OR REPLACE VIEW realism_memory AS
WITH minutes AS MATERIALIZED (FROM realism_returns WHERE horizon = 60),
incoming AS (SELECT subject, side, min(seq) AS seq FROM realism_seen WHERE kind = 'fill' AND NOT hidden GROUP BY subject, ns, side),
series AS (
    SELECT subject, 'returns' AS series, step, r AS x FROM minutes
    UNION ALL SELECT subject, 'sizes', step, abs(r) FROM minutes
    UNION ALL SELECT subject, 'signs', row_number() OVER (PARTITION BY subject ORDER BY seq), if(side = 'sell', 1, -1) FROM incoming
),
centered AS MATERIALIZED (
    SELECT subject, series, step, x - avg(x) OVER whole AS x, var_pop(x) OVER whole AS variance, count(*) OVER whole AS n, count_if(x <> 0) OVER whole AS moves
    FROM series
    WINDOW whole AS (PARTITION BY subject, series)
)
SELECT a.subject, a.series, lag, sum(a.x * b.x) / nullif(any_value(a.variance * a.n), 0) AS correlation, any_value(a.moves) AS n
FROM (SELECT *, step + lag AS later FROM centered, range(1, 21) AS lags(lag)) a
JOIN centered b ON b.subject = a.subject AND b.series = a.series AND b.step = a.later
GROUP BY a.subject, a.series, lag;

-- What traded outside auctions, hidden orders included, in each whole five minutes.
CREATE OR REPLACE VIEW realism_volumes AS
WITH subjects AS MATERIALIZED (FROM realism_subjects),
clock AS (SELECT subject, (closes_ns - opens_ns) // 300000000000 AS periods, unnest(range(periods)) AS period FROM subjects WHERE is_stock),
traded AS (SELECT subject, second // 300 AS period, sum(qty) AS volume, count(*) AS fills FROM realism_seen WHERE kind = 'fill' GROUP BY ALL)
SELECT subject, period, periods, coalesce(volume, 0) AS volume, coalesce(fills, 0) AS fills
FROM clock LEFT JOIN traded USING (subject, period);
