-- Execution quality in the manner of Rule 605: in total, and by order type, size and class.
-- Each `breakdown` covers all the orders once, so add up the rows of only one.
WITH sums AS (
    SELECT party, underlying, order_type, size_from, size_to,
        CASE grouping(underlying, order_type, size_from)
            WHEN 7 THEN 'total' WHEN 5 THEN 'type' WHEN 4 THEN 'type_size' WHEN 3 THEN 'class' ELSE 'class_type_size'
        END AS breakdown,
        sum(COLUMNS('^(orders|filled_in_.*|.*_(qty|sum|dollars))$'))
    FROM daily_quality
    JOIN parties USING (date, venue, mpid)
    GROUP BY party, GROUPING SETS ((), (order_type), (order_type, size_from, size_to), (underlying), (underlying, order_type, size_from, size_to))
)
SELECT unnest(party), breakdown, underlying, order_type, size_from || coalesce(' to ' || size_to, ' and up') AS order_size,
    orders, ordered_qty, filled_qty, routed_qty, ratio(timed_qty, ordered_qty) AS fill_rate,
    round(wait_ns_sum / 1e9 / nullif(timed_qty, 0), 9) AS seconds_to_fill,
    ratio(filled_in_100us, timed_qty) AS filled_in_100us,
    ratio(filled_in_1ms, timed_qty) AS filled_in_1ms,
    ratio(filled_in_10ms, timed_qty) AS filled_in_10ms,
    ratio(filled_in_1s, timed_qty) AS filled_in_1s,
    ratio(filled_in_10s, timed_qty) AS filled_in_10s,
    ratio(filled_in_30s, timed_qty) AS filled_in_30s,
    ratio(filled_in_5m, timed_qty) AS filled_in_5m,
    effective_qty, ratio(effective_sum, effective_qty) AS effective_spread, ratio(quoted_sum, effective_qty) AS quoted_at_receipt,
    ratio(effective_sum, quoted_sum) AS effective_over_quoted, ratio(earned_sum, earned_qty) AS earned_spread,
    ratio(improved_qty, improvement_qty) AS share_improved,
    ratio(improvement_qty - improved_qty - outside_qty, improvement_qty) AS share_at_quote,
    ratio(outside_qty, improvement_qty) AS share_outside,
    ratio(improved_sum, improved_qty) AS improved_by, ratio(outside_sum, outside_qty) AS outside_by,
    ratio(improvement_sum, improvement_qty) AS price_improvement,
    CASE WHEN improvement_qty > 0 THEN improvement_dollars END AS improvement_dollars,
    ratio(realized_50ms_sum, realized_50ms_qty) AS realized_50ms,
    ratio(realized_1s_sum, realized_1s_qty) AS realized_1s,
    ratio(realized_15s_sum, realized_15s_qty) AS realized_15s,
    ratio(realized_1m_sum, realized_1m_qty) AS realized_1m,
    ratio(realized_5m_sum, realized_5m_qty) AS realized_5m,
    ratio(impact_50ms_sum, impact_50ms_qty) AS impact_50ms,
    ratio(impact_1s_sum, impact_1s_qty) AS impact_1s,
    ratio(impact_15s_sum, impact_15s_qty) AS impact_15s,
    ratio(impact_1m_sum, impact_1m_qty) AS impact_1m,
    ratio(impact_5m_sum, impact_5m_qty) AS impact_5m
FROM sums
ORDER BY party, list_position(['total', 'type', 'type_size', 'class', 'class_type_size'], breakdown),
    if(breakdown = 'class', -filled_qty, 0), underlying,
    list_position(['market', 'marketable_limit', 'inside_quote', 'at_quote', 'near_quote', 'away_from_quote', 'quote', 'midpoint_peg', 'primary_peg', 'other'], order_type),
    size_from;
