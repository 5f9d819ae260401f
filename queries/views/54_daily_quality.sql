-- One row per MPID, class, order type and size: the sums behind execution quality in the manner of Rule 605.
-- A column ending in _sum is dollars a share times size, and the _qty of the same name is the size that it covers.

-- Where an order stood against the national market that it met. `own` is its own side of that market.
CREATE OR REPLACE MACRO placement(direction, price, own, far) AS CASE
    WHEN coalesce(own, far) IS NULL OR direction * (own - far) > 0 THEN 'other'
    WHEN direction * (price - far) >= 0 THEN 'marketable_limit'
    WHEN own IS NULL OR direction * (price - own) > 0 THEN 'inside_quote'
    WHEN price = own THEN 'at_quote'
    WHEN direction * (own - price) <= 0.10 THEN 'near_quote'
    ELSE 'away_from_quote' END;

-- Rule 605's buckets are in shares, and a contract stands for a hundred.
CREATE OR REPLACE MACRO size_bucket(qty, stock) AS CASE
    WHEN stock THEN CASE
        WHEN qty < 100 THEN {low: 1, high: 99} WHEN qty < 500 THEN {low: 100, high: 499} WHEN qty < 2000 THEN {low: 500, high: 1999}
        WHEN qty < 5000 THEN {low: 2000, high: 4999} WHEN qty >= 5000 THEN {low: 5000, high: NULL} END
    WHEN qty < 5 THEN {low: 1, high: 4} WHEN qty < 20 THEN {low: 5, high: 19}
    WHEN qty < 50 THEN {low: 20, high: 49} WHEN qty >= 50 THEN {low: 50, high: NULL} END;

CREATE OR REPLACE VIEW daily_quality AS
WITH classes AS MATERIALIZED (SELECT date, venue, underlying, bool_and(product = 'stock') AS stock FROM instruments GROUP BY ALL),
-- The engine stamps the market at receipt on an order's executions. An order with none is looked up.
receipts AS (
    SELECT date, venue, engine, order_id, arg_min_null(nbb, preference) AS nbb, arg_min_null(nbo, preference) AS nbo
    FROM (
        SELECT date, venue, engine, order_id, receipt_nbb AS nbb, receipt_nbo AS nbo, -(1::BIGINT << 62) AS preference
        FROM executions
        WHERE action = 'trade' AND coalesce(receipt_nbb, receipt_nbo) IS NOT NULL
        UNION ALL
        SELECT date, venue, engine, order_id, nbb, nbo, -quote_seq FROM approaches
    )
    GROUP BY ALL
),
-- Quotes are nearly all of the orders, so they are only counted, unless they traded.
typed AS MATERIALIZED (
    SELECT o.date, o.venue, o.engine, mpid, o.underlying, order_id, ts, qty, CASE
        WHEN entered_as_quote(entry) THEN 'quote'
        WHEN c.from_seq IS NULL AND type LIKE '%peg' THEN type
        WHEN c.from_seq IS NOT NULL OR tif IN ('opg', 'aoc') THEN 'other'
        WHEN price IS NULL THEN 'market'
        WHEN side = 'buy' THEN placement(1, price, nbb, nbo)
        ELSE placement(-1, price, nbo, nbb) END AS order_type
    FROM singled_orders o
    LEFT JOIN receipts USING (date, venue, engine, order_id)
    LEFT JOIN closed_spells c ON c.date = o.date AND c.venue = o.venue AND c.engine = o.engine AND c.underlying = o.underlying
        AND o.seq > c.from_seq AND o.seq < c.until_seq
),
entered AS (
    SELECT date, venue, mpid, underlying, order_type, size_bucket(qty, stock) AS size, sum(n) AS orders, sum(n * qty) AS ordered_qty
    FROM (
        SELECT date, venue, mpid, underlying, order_type, qty, 1 AS n FROM typed WHERE order_type <> 'quote'
        UNION ALL
        SELECT date, venue, mpid, underlying, 'quote', qty, orders FROM order_sizes WHERE as_quote AND mpid IS NOT NULL
    )
    LEFT JOIN classes USING (date, venue, underlying)
    GROUP BY ALL
),
realized AS (
    SELECT date, venue, engine, seq,
        any_value(-2 * markout) FILTER (horizon_ms = 50) AS realized_50ms,
        any_value(-2 * markout) FILTER (horizon_ms = 1000) AS realized_1s,
        any_value(-2 * markout) FILTER (horizon_ms = 15000) AS realized_15s,
        any_value(-2 * markout) FILTER (horizon_ms = 60000) AS realized_1m,
        any_value(-2 * markout) FILTER (horizon_ms = 300000) AS realized_5m
    FROM markouts
    WHERE liquidity IS DISTINCT FROM 'auction'
    GROUP BY ALL
),
measured AS (
    SELECT f.date, f.venue, f.mpid, f.underlying, coalesce(order_type, 'other') AS order_type, size_bucket(coalesce(o.qty, f.order_qty), stock) AS size,
        f.qty, liquidity, epoch_ns(f.ts) - epoch_ns(o.ts) AS wait_ns, r.* EXCLUDE (date, venue, engine, seq),
        -- Only an order that took liquidity on arrival, or asked to, is held to the market that it met. An auction sets its own price.
        CASE WHEN liquidity = 'taker' AND coalesce(wait_ns, 0) = 0 OR order_type IN ('market', 'marketable_limit') AND liquidity <> 'auction'
            THEN if(side = 'buy', 1, -1) END AS direction,
        2 * direction * (price - midpoint(receipt_nbb, receipt_nbo)) AS effective,
        CASE WHEN effective IS NOT NULL THEN receipt_nbo - receipt_nbb END AS quoted,
        -- Improvement needs only the far side, so it is known in a one-sided market too.
        CASE WHEN (receipt_nbb > receipt_nbo) IS NOT true THEN direction * (if(side = 'buy', receipt_nbo, receipt_nbb)::DECIMAL(38,6) - price) END AS improvement,
        -- A maker's order may be old, so what it earned is measured against the market at the trade.
        CASE WHEN liquidity = 'maker' THEN 2 * if(side = 'buy', 1, -1) * (midpoint(nbb, nbo) - price) END AS earned,
        multiplier
    FROM fills f
    LEFT JOIN typed o USING (date, venue, engine, order_id)
    LEFT JOIN realized r USING (date, venue, engine, seq)
    LEFT JOIN (SELECT date, venue, symbol, multiplier FROM instruments) USING (date, venue, symbol)
    LEFT JOIN classes c ON c.date = f.date AND c.venue = f.venue AND c.underlying = f.underlying
    WHERE f.mpid IS NOT NULL
),
filled AS (
    SELECT date, venue, mpid, underlying, order_type, size, sum(qty) AS filled_qty, sum(qty) FILTER (liquidity = 'routed') AS routed_qty,
        sum(qty) FILTER (wait_ns IS NOT NULL) AS timed_qty, sum(wait_ns::HUGEINT * qty) AS wait_ns_sum,
        sum(qty) FILTER (wait_ns < 100000) AS filled_in_100us,
        sum(qty) FILTER (wait_ns < 1000000) AS filled_in_1ms,
        sum(qty) FILTER (wait_ns < 10000000) AS filled_in_10ms,
        sum(qty) FILTER (wait_ns < 1000000000) AS filled_in_1s,
        sum(qty) FILTER (wait_ns < 10000000000) AS filled_in_10s,
        sum(qty) FILTER (wait_ns < 30000000000) AS filled_in_30s,
        sum(qty) FILTER (wait_ns < 300000000000) AS filled_in_5m,
        sum(qty) FILTER (effective IS NOT NULL) AS effective_qty, sum(effective * qty) AS effective_sum, sum(quoted::DECIMAL(38,6) * qty) AS quoted_sum,
        sum(qty) FILTER (earned IS NOT NULL) AS earned_qty, sum(earned * qty) AS earned_sum,
        sum(qty) FILTER (improvement IS NOT NULL) AS improvement_qty, sum(improvement * qty) AS improvement_sum,
        sum(improvement * qty * multiplier) AS improvement_dollars,
        sum(qty) FILTER (improvement > 0) AS improved_qty, sum(improvement * qty) FILTER (improvement > 0) AS improved_sum,
        sum(qty) FILTER (improvement < 0) AS outside_qty, sum(-improvement * qty) FILTER (improvement < 0) AS outside_sum,
        sum(qty) FILTER (realized_50ms IS NOT NULL) AS realized_50ms_qty, sum(realized_50ms * qty) AS realized_50ms_sum,
        sum(qty) FILTER (realized_1s IS NOT NULL) AS realized_1s_qty, sum(realized_1s * qty) AS realized_1s_sum,
        sum(qty) FILTER (realized_15s IS NOT NULL) AS realized_15s_qty, sum(realized_15s * qty) AS realized_15s_sum,
        sum(qty) FILTER (realized_1m IS NOT NULL) AS realized_1m_qty, sum(realized_1m * qty) AS realized_1m_sum,
        sum(qty) FILTER (realized_5m IS NOT NULL) AS realized_5m_qty, sum(realized_5m * qty) AS realized_5m_sum,
        sum(qty) FILTER (effective - realized_50ms IS NOT NULL) AS impact_50ms_qty, sum((effective - realized_50ms) * qty) AS impact_50ms_sum,
        sum(qty) FILTER (effective - realized_1s IS NOT NULL) AS impact_1s_qty, sum((effective - realized_1s) * qty) AS impact_1s_sum,
        sum(qty) FILTER (effective - realized_15s IS NOT NULL) AS impact_15s_qty, sum((effective - realized_15s) * qty) AS impact_15s_sum,
        sum(qty) FILTER (effective - realized_1m IS NOT NULL) AS impact_1m_qty, sum((effective - realized_1m) * qty) AS impact_1m_sum,
        sum(qty) FILTER (effective - realized_5m IS NOT NULL) AS impact_5m_qty, sum((effective - realized_5m) * qty) AS impact_5m_sum
    FROM measured
    GROUP BY ALL
)
SELECT date, venue, mpid, underlying, order_type, size.low AS size_from, size.high AS size_to,
    coalesce(sum(COLUMNS(* EXCLUDE (date, venue, mpid, underlying, order_type, size))), 0)
FROM (FROM entered UNION ALL BY NAME FROM filled)
GROUP BY date, venue, mpid, underlying, order_type, size;
