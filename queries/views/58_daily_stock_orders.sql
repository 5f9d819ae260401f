-- One row per MPID and feature of its stock orders. An order counts under each feature that it has.
CREATE OR REPLACE VIEW daily_order_features AS
WITH filled AS (SELECT date, venue, order_id, sum(qty) AS filled_qty FROM fills WHERE for_stocks(venue) GROUP BY ALL),
alike AS (
    SELECT date, venue, mpid, type, tif, concat_ws(' ', instructions, stock_instructions) AS instructions, short_sale, routing, self_trade IS NOT NULL AS guarded,
        max_floor IS NOT NULL AS reserve, min_qty IS NOT NULL AS minimum,
        count(*) AS orders, sum(qty) AS ordered_qty, coalesce(sum(filled_qty), 0) AS filled_qty
    FROM singled_orders
    LEFT JOIN filled USING (date, venue, order_id)
    WHERE for_stocks(venue)
    GROUP BY ALL
),
featured AS (
    SELECT *, unnest(string_split(instructions, ' ') || [
        type, if(tif = 'ioc', tif, NULL), if(reserve, 'reserve', NULL), if(minimum, 'min_qty', NULL), nullif(short_sale, 'long'),
        'route_' || routing, if(guarded, 'self_trade', NULL)
    ]) AS feature
    FROM alike
)
SELECT date, venue, mpid, feature, feature = type AS is_type, sum(orders) AS orders, sum(ordered_qty) AS ordered_qty, sum(filled_qty) AS filled_qty
FROM featured
WHERE feature NOT IN ('', 'do_not_route')
GROUP BY ALL;
