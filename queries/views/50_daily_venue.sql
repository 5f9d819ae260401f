-- The venue's side of each day. These count events that have no MPID too, and share nothing with the members' daily views.

-- One row per day. `as_of` is set while it has not reached the close.
CREATE OR REPLACE VIEW daily_venue AS
WITH days AS (
    SELECT date, venue, min(opens) AS opens, max(closes) AS closes, min(source) AS source, min(fee_schedule) AS fee_schedule,
        string_agg(DISTINCT note, ' ' ORDER BY note) AS note
    FROM sessions
    GROUP BY ALL
),
listed AS (
    SELECT date, venue, count(*) AS instruments, bool_and(product = 'stock') AS in_shares, bool_or(product = 'stock') AS any_shares
    FROM instruments
    GROUP BY ALL
),
-- Some classes close late, and a served one can open early.
hours AS (
    SELECT date, venue, min(starts) FILTER (state = 'open') AS first_open, max(ends) FILTER (state = 'open') AS last_open,
        count(*) FILTER (state = 'halted') AS halts
    FROM phases
    GROUP BY ALL
),
unfinished AS (SELECT date, venue, max(ends) AS as_of FROM class_days WHERE NOT complete GROUP BY ALL),
traded AS (
    SELECT date, venue, count(*) AS trades, sum(qty) AS volume, sum(qty * auction::INT) AS auction_volume,
        unmixed(total(notional), paid_in(currency)) AS notional, currency_of(paid_in(currency)) AS currency
    FROM trades
    GROUP BY ALL
),
routed AS (SELECT date, venue, sum(qty) AS routed_volume FROM fills WHERE liquidity = 'routed' GROUP BY ALL),
entered AS (SELECT date, venue, count(*) AS orders FROM orders GROUP BY ALL)
SELECT date, venue, source, least(opens, first_open) AS opens, greatest(closes, last_open) AS closes,
    coalesce(instruments, 0) AS instruments, coalesce(orders, 0) AS orders,
    coalesce(t.trades, 0) AS trades, coalesce(volume, 0) AS volume, in_shares, if(t.trades IS NULL, 0, t.notional) AS notional,
    fee_schedule, note, coalesce(auction_volume, 0) AS auction_volume, coalesce(routed_volume, 0) AS routed_volume,
    coalesce(halts, 0) AS halts, as_of, currency, any_shares
FROM days
LEFT JOIN listed USING (date, venue)
LEFT JOIN traded t USING (date, venue)
LEFT JOIN routed USING (date, venue)
LEFT JOIN hours USING (date, venue)
LEFT JOIN unfinished USING (date, venue)
LEFT JOIN entered USING (date, venue);

-- One row per currency that had a trade.
CREATE OR REPLACE VIEW daily_venue_currencies AS
SELECT date, venue, paid_in(currency) AS currency, count(*) AS trades, sum(qty) AS volume, total(notional) AS notional
FROM trades
GROUP BY ALL;

-- One row per MPID.
CREATE OR REPLACE VIEW daily_venue_members AS
SELECT date, venue, mpid, firm, role, coalesce(volume, 0) AS volume, coalesce(arm_triggers, 0) AS arm_triggers
FROM members
LEFT JOIN (SELECT date, venue, mpid, sum(qty) AS volume FROM fills WHERE liquidity IS DISTINCT FROM 'routed' GROUP BY ALL) USING (date, venue, mpid)
LEFT JOIN (
    SELECT date, venue, mpid, count(*) AS arm_triggers FROM protections WHERE kind = 'arm' AND action = 'trigger' GROUP BY ALL
) USING (date, venue, mpid);

-- One row per underlying and five minutes with a trade or a two-sided quote.
CREATE OR REPLACE VIEW daily_venue_timeline AS
WITH traded AS (
    SELECT date, venue, underlying, bucket(ts, 5) AS starts, count(*) AS trades, sum(qty) AS volume, sum(qty * hidden::INT) AS hidden_volume,
        sum(if(at_midpoint(price, nbb, nbo) AND NOT auction, qty, 0)) AS midpoint_volume,
        sum(qty * auction::INT) AS auction_volume, currency_of(currency) AS currency, unmixed(total(notional), currency) AS notional,
        unmixed(sum(price::DECIMAL(38,6) * qty), currency) AS price_qty, unmixed(min(price), currency) AS low, unmixed(max(price), currency) AS high
    FROM (SELECT * REPLACE (paid_in(currency) AS currency) FROM trades)
    GROUP BY ALL
),
priced AS (
    SELECT date, venue, underlying, bucket(ts, 5) AS starts, arg_max(price, seq) AS underlying_price
    FROM underlying_prices
    GROUP BY ALL
)
SELECT date, venue, underlying, starts, coalesce(t.trades, 0) AS trades, coalesce(volume, 0) AS volume,
    coalesce(hidden_volume, 0) AS hidden_volume, coalesce(auction_volume, 0) AS auction_volume, if(t.trades IS NULL, 0, notional) AS notional,
    price_qty, low, high, spread_ns, quoted_ns, underlying_price, currency, coalesce(midpoint_volume, 0) AS midpoint_volume
FROM spreads
FULL JOIN traded t USING (date, venue, underlying, starts)
LEFT JOIN priced USING (date, venue, underlying, starts);

-- One row per underlying that is listed.
CREATE OR REPLACE VIEW daily_venue_underlyings AS
SELECT date, venue, underlying, instruments, coalesce(routed_volume, 0) AS routed_volume
FROM (SELECT date, venue, underlying, count(*) AS instruments FROM instruments GROUP BY ALL)
LEFT JOIN (SELECT date, venue, underlying, sum(qty) AS routed_volume FROM fills WHERE liquidity = 'routed' GROUP BY ALL) USING (date, venue, underlying);

-- One row per halt or LULD state.
CREATE OR REPLACE VIEW daily_venue_halts AS FROM halts;

-- One row per reason for a cancel.
CREATE OR REPLACE VIEW daily_venue_cancels AS
SELECT date, venue, reason, count(*) AS cancels, sum(qty) AS qty FROM cancels GROUP BY ALL;

-- One row per MPID, known or not, and reason for a reject.
CREATE OR REPLACE VIEW daily_venue_rejects AS
SELECT date, venue, mpid, reason, count(*) AS rejects FROM rejects GROUP BY ALL;

-- One row per MPID and protection that acted or warned.
CREATE OR REPLACE VIEW daily_venue_protections AS
SELECT date, venue, mpid, kind, count(*) FILTER (action = 'trigger') AS triggers, count(*) FILTER (action = 'warning') AS warnings,
    sum(pulled_orders) AS pulled_orders, sum(pulled_qty) AS pulled_qty
FROM triggers
GROUP BY ALL;

-- One row per bust or correction, once for both sides.
CREATE OR REPLACE VIEW daily_venue_amendments AS
WITH numbered AS (
    SELECT *, row_number() OVER (PARTITION BY date, venue, trade_id, symbol, side ORDER BY ts, seq) AS nth FROM amendments
)
SELECT date, venue, nth, min(ts) AS ts, action, trade_id, min(traded_ts) AS traded_ts, symbol,
    min(mpid) FILTER (side = 'buy') AS buyer, min(mpid) FILTER (side = 'sell') AS seller, old_qty, old_price, new_qty, new_price,
    min(currency) AS currency, min(coalesce(amends_ref, trade_ref)) AS amends_ref
FROM numbered
GROUP BY date, venue, trade_id, symbol, nth, action, old_qty, old_price, new_qty, new_price;

-- One row per MPID, rate and size: what the venue has to bill. A side has its trade's size, whatever the member's own fill says.
CREATE OR REPLACE VIEW daily_billable AS
WITH sides AS (
    SELECT date, venue, t.symbol, x.mpid, x.origin, x.liquidity, t.qty, x.stated_ticks, x.liquidity_code, t.price
    FROM trades t
    JOIN (FROM executions WHERE action = 'trade' AND liquidity IS DISTINCT FROM 'routed') x USING (date, venue, trade_id)
    UNION ALL
    SELECT date, venue, symbol, mpid, origin, liquidity, qty, stated_ticks, liquidity_code, price FROM fills WHERE liquidity = 'routed'
)
SELECT date, venue, mpid, origin, liquidity, coalesce(ticks, stated_ticks) <> 'nickel_dime' AS penny, qty AS size, count(*) AS sides,
    liquidity_code, CASE WHEN price < 1 AND liquidity_code IS NOT NULL THEN price END AS sub_dollar_price
FROM sides
LEFT JOIN (SELECT date, venue, symbol, ticks FROM instruments) USING (date, venue, symbol)
GROUP BY ALL;
