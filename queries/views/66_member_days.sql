-- One row per MPID's day, with the sums behind its summary. Each adds up over MPIDs and days.
CREATE OR REPLACE VIEW member_days AS
WITH traded AS (
    SELECT date, venue, mpid, sum(fills) AS all_fills, sum(qty) AS filled_qty, sum(if(routed, 0, fills)) AS fills,
        sum(if(routed, 0, qty)) AS volume, volume_as('maker', liquidity, qty) AS maker_volume,
        volume_as('taker', liquidity, qty) AS taker_volume, volume_as('auction', liquidity, qty) AS auction_volume,
        sum(if(routed, qty, 0)) AS routed_volume, unmixed(total(if(routed, 0, notional)), currency) AS notional, currency_of(currency) AS currency
    FROM daily_volume
    GROUP BY ALL
),
held AS (
    SELECT date, venue, mpid, total(in_dollars(premium_received - premium_paid + mark::DECIMAL(38,7) * (bought - sold) * multiplier, currency)) AS day_pnl
    FROM daily_positions
    LEFT JOIN daily_marks USING (date, venue, symbol, currency)
    GROUP BY ALL
),
shown AS (
    SELECT date, venue, mpid, sum(if(display = 'hidden', qty, 0)) AS hidden_volume, sum(if(display = 'midpoint', qty, 0)) AS midpoint_volume
    FROM daily_display
    GROUP BY ALL
),
quality AS (
    SELECT date, venue, mpid, sum(COLUMNS('^(effective_(qty|sum)|earned_(qty|sum)|quoted_sum|timed_qty)$')) FROM daily_quality GROUP BY date, venue, mpid
),
marked AS (
    SELECT date, venue, mpid, sum(markout_dollars) AS markout_1m, sum(markout_sum) AS markout_sum, sum(marked_volume) AS marked_volume
    FROM daily_markouts
    WHERE horizon_ms = 60000
    GROUP BY ALL
),
quoted AS (
    SELECT date, venue, mpid, sum(open_ns) AS open_ns, sum(two_sided_ns) AS two_sided_ns, total(at_bid_ns + at_offer_ns) AS at_best_ns
    FROM daily_quoting
    GROUP BY ALL
),
entered AS (SELECT date, venue, mpid, sum(orders) AS orders, sum(ordered_qty) AS ordered_qty FROM daily_orders GROUP BY ALL),
canceled AS (SELECT date, venue, mpid, sum(cancels) AS cancels, sum(if(by_member, qty, 0)) AS deleted_qty FROM daily_cancels GROUP BY ALL),
refused AS (SELECT date, venue, mpid, sum(rejects) AS rejects FROM daily_rejects GROUP BY ALL),
protected AS (
    SELECT date, venue, mpid, count(*) AS triggers, count(*) FILTER (kind = 'arm') AS arm_triggers, count(*) FILTER (kind = 'mass_cancel') AS mass_cancels
    FROM triggers
    WHERE action = 'trigger'
    GROUP BY ALL
),
amended AS (
    SELECT date, venue, mpid, count(*) FILTER (action = 'bust') AS busts, count(*) FILTER (action = 'correction') AS corrections
    FROM daily_amendments
    GROUP BY ALL
)
SELECT date, venue, mpid, firm, role,
    -- A count of nothing is zero. With no fills the money is zero too; with a fill that has no value it is unknown.
    coalesce(COLUMNS([
        'all_fills', 'filled_qty', 'fills', 'volume', 'routed_volume', 'orders', 'ordered_qty',
        'cancels', 'deleted_qty', 'rejects', 'busts', 'corrections', 'open_ns', 'two_sided_ns'
    ]), 0),
    if(shows_protections IS false, NULL, coalesce(COLUMNS(['triggers', 'arm_triggers', 'mass_cancels']), 0)),
    if(traded.mpid IS NULL, 0, COLUMNS(['maker_volume', 'taker_volume', 'auction_volume', 'notional'])),
    if(held.mpid IS NULL, 0, day_pnl) AS day_pnl, if(quoted.mpid IS NULL, 0, at_best_ns) AS at_best_ns,
    fees, rebates, net_fees, unpriced_volume,
    effective_qty, effective_sum, quoted_sum, earned_qty, earned_sum, markout_1m, markout_sum, marked_volume, currency, shows_orders,
    -- A log can begin after an order was entered, and that order's fills are no part of a fill rate.
    coalesce(if(shows_orders IS NULL, traded.filled_qty, timed_qty), 0) AS ordered_fills_qty,
    if(traded.mpid IS NULL AND for_stocks(venue), 0, COLUMNS(['hidden_volume', 'midpoint_volume']))
FROM members
LEFT JOIN daily_logs USING (date, venue)
LEFT JOIN member_fees USING (date, venue, mpid)
LEFT JOIN traded USING (date, venue, mpid)
LEFT JOIN shown USING (date, venue, mpid)
LEFT JOIN held USING (date, venue, mpid)
LEFT JOIN quality USING (date, venue, mpid)
LEFT JOIN marked USING (date, venue, mpid)
LEFT JOIN quoted USING (date, venue, mpid)
LEFT JOIN entered USING (date, venue, mpid)
LEFT JOIN canceled USING (date, venue, mpid)
LEFT JOIN refused USING (date, venue, mpid)
LEFT JOIN protected USING (date, venue, mpid)
LEFT JOIN amended USING (date, venue, mpid);

-- Size ordered and deleted for each contract filled. With no orders on record, as in a drop copy of fills, it is unknown.
CREATE OR REPLACE MACRO order_to_trade(ordered, deleted, filled) AS round((nullif(ordered, 0) + deleted) / greatest(filled, 1) - 1, 6);
