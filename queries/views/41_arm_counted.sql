-- Engagement is held in whole units of 10^-12 percent. Where that is too coarse to decide, fractions do.
CREATE OR REPLACE MACRO arm_units(whole_percent) AS whole_percent::HUGEINT * 1000000000000;
CREATE OR REPLACE MACRO arm_percent(units) AS ((units + 500000) // 1000000)::DECIMAL(24,0) * 0.000001;

-- Where an event stands among its engine's. An imported day is numbered in the order of its imports, so there
-- the clock decides, and within an instant the step: 0 for a setting, 1 for a fill and 2 for a trigger. The offset keeps it in 64 bits.
CREATE OR REPLACE MACRO arm_turn(imported, ts, seq, step) AS if(imported, (epoch_ns(ts) - 2000000000000000000) * 3 + step, seq);

CREATE OR REPLACE VIEW imported_engines AS
SELECT DISTINCT date, venue, engine, true AS imported FROM sessions WHERE source = 'imported';

-- One row per imported fill of a binary order that ARM may have counted, but whose order or class the capture does not show.
-- A series that no capture names is # and its product id, and so is its class.
CREATE OR REPLACE VIEW arm_strays AS
SELECT x.date, x.venue, x.engine, x.seq, x.ts, x.mpid, if(x.underlying ^@ '#', NULL, x.underlying) AS underlying, x.exec_id,
    o.order_id IS NULL AS without_order
FROM (FROM executions SEMI JOIN imported_engines USING (date, venue, engine)) x
LEFT JOIN orders o USING (date, venue, order_id)
WHERE x.action = 'trade' AND x.client_order_id IS NOT NULL
    AND (o.order_id IS NULL OR x.underlying ^@ '#' AND under_arm(o.tif, o.entry, o.instructions));

-- One row per fill that ARM counts, with the setting then in force. It reads nothing that the engine says about ARM,
-- except for a doubtful MPID and class: one whose capture lacks a setting, an order or a contra origin that matters.
CREATE OR REPLACE VIEW arm_counted AS
WITH eligible AS (
    -- As traded: ARM is not recounted after a bust or correction.
    SELECT x.date, x.venue, x.engine, x.seq, x.ts, x.mpid, x.firm, x.underlying, x.symbol, x.trade_id, x.exec_id, x.order_id,
        x.side, x.price, x.qty, x.liquidity, x.contra_origin, o.entered_qty AS order_qty,
        coalesce(i.imported, false) AS imported, arm_turn(i.imported, x.ts, x.seq, 1) AS turn
    FROM executions x
    LEFT JOIN imported_engines i USING (date, venue, engine)
    JOIN orders o USING (date, venue, order_id)
    WHERE x.action = 'trade' AND NOT x.underlying ^@ '#' AND under_arm(o.tif, o.entry, o.instructions)
),
changes AS (
    SELECT date, venue, engine, arm_turn(imported, ts, seq, 0) AS turn, mpid, underlying, if(action = 'set', {
        threshold: threshold, period_ms: period_ms, net: net, reset_on_quote: reset_on_quote,
        applies_to: CASE WHEN mpid IS NULL THEN 'Venue default' ELSE coalesce(underlying, 'MPID default') END,
        market_maker: market_maker_multiplier, away_market_maker: away_market_maker_multiplier,
        broker_dealer: broker_dealer_multiplier, firm: firm_multiplier,
        priority_customer: priority_customer_multiplier, non_priority_customer: non_priority_customer_multiplier
    }, NULL) AS setting
    FROM settings
    LEFT JOIN imported_engines USING (date, venue, engine)
    WHERE kind = 'arm'
    QUALIFY seq = max(seq) OVER (PARTITION BY date, venue, engine, mpid, underlying, turn)
),
-- The class's setting, else the MPID's default, else for a market maker the venue's. A port states the venue's first
-- of all, so a capture without it began too late to show the others. MEO's published default then stands in.
covered AS (
    SELECT x.*, imported AND c.setting IS NULL AND v.setting IS NULL AS setting_assumed,
        coalesce(c.setting, d.setting, if(m.role = 'market_maker', coalesce(v.setting, if(imported, {
            threshold: 105::DECIMAL(18,6), period_ms: 1000, net: false, reset_on_quote: false, applies_to: 'Assumed default',
            market_maker: 10, away_market_maker: 10, broker_dealer: 10, firm: 10, priority_customer: 10, non_priority_customer: 10
        }, NULL)), NULL)) AS s
    FROM eligible x
    LEFT JOIN (SELECT DISTINCT date, venue, mpid, role FROM members) m USING (date, venue, mpid)
    ASOF LEFT JOIN changes c
        ON c.date = x.date AND c.venue = x.venue AND c.engine = x.engine AND c.mpid = x.mpid AND c.underlying = x.underlying AND x.turn > c.turn
    ASOF LEFT JOIN (FROM changes WHERE underlying IS NULL) d
        ON d.date = x.date AND d.venue = x.venue AND d.engine = x.engine AND d.mpid = x.mpid AND x.turn > d.turn
    ASOF LEFT JOIN (FROM changes WHERE mpid IS NULL) v ON v.date = x.date AND v.venue = x.venue AND v.engine = x.engine AND x.turn > v.turn
),
-- MEO does not name the other side, so such a fill weighs between the least and the most of the multipliers.
weighed AS (
    SELECT x.*, CASE contra_origin
            WHEN 'market_maker' THEN [s.market_maker] WHEN 'away_market_maker' THEN [s.away_market_maker]
            WHEN 'broker_dealer' THEN [s.broker_dealer] WHEN 'firm' THEN [s.firm]
            WHEN 'priority_customer' THEN [s.priority_customer] WHEN 'non_priority_customer' THEN [s.non_priority_customer]
            ELSE if(imported, [s.market_maker, s.away_market_maker, s.broker_dealer, s.firm, s.priority_customer, s.non_priority_customer], [10])
            END AS tenths,
        list_min(tenths) AS least_tenths, list_max(tenths) AS origin_tenths,
        bool_or(setting_assumed OR least_tenths < origin_tenths OR coalesce(y.anywhere OR list_contains(y.classes, underlying), false))
            OVER (PARTITION BY date, venue, engine, mpid, underlying) AS doubtful
    FROM covered x
    LEFT JOIN (
        SELECT date, venue, engine, mpid, bool_or(underlying IS NULL) AS anywhere, list(DISTINCT underlying) AS classes FROM arm_strays GROUP BY ALL
    ) y USING (date, venue, engine, mpid)
    WHERE s IS NOT NULL
),
-- A purge of the whole class empties the window. ARM's own purges are read only where they cannot be worked out.
purges AS (
    SELECT date, venue, engine, mpid, underlying, arm_turn(imported, ts, seq, 2) AS turn,
        unnest(if(kind = 'arm', [true], [true, false])) AS doubtful
    FROM protections
    LEFT JOIN imported_engines USING (date, venue, engine)
    WHERE action = 'trigger' AND kind NOT IN ('arm2_class', 'ssp', 'slap') AND fix IS NULL
),
requotes AS (
    SELECT date, venue, mpid, symbol, side, seq
    FROM orders
    SEMI JOIN (SELECT date, venue FROM settings WHERE reset_on_quote) USING (date, venue)
    WHERE under_arm(tif, entry, instructions)
)
SELECT x.* EXCLUDE (s, tenths, imported), s.applies_to, s.threshold, s.period_ms, s.net, s.reset_on_quote,
    arm_units(10) * qty * origin_tenths // order_qty AS units, arm_units(10) * qty * least_tenths // order_qty AS least_units,
    x.symbol[13] = 'C' AS is_call, p.turn AS purged_turn,
    if(s.reset_on_quote, r.seq, NULL) AS requoted_seq
FROM weighed x
ASOF LEFT JOIN purges p
    ON p.date = x.date AND p.venue = x.venue AND p.engine = x.engine AND p.mpid = x.mpid AND p.underlying = x.underlying
    AND p.doubtful = x.doubtful AND x.turn > p.turn
ASOF LEFT JOIN requotes r
    ON r.date = x.date AND r.venue = x.venue AND r.mpid = x.mpid AND r.symbol = x.symbol AND r.side = x.side AND x.seq < r.seq;
