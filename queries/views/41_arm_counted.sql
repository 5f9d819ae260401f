-- Engagement is held in whole units of 10^-12 percent. Where that is too coarse to decide, fractions do.
CREATE OR REPLACE MACRO arm_units(whole_percent) AS whole_percent::HUGEINT * 1000000000000;
CREATE OR REPLACE MACRO arm_percent(units) AS ((units + 500000) // 1000000)::DECIMAL(24,0) * 0.000001;

-- One row per fill that ARM counts, with the setting then in force. It reads nothing that the engine says about ARM.
CREATE OR REPLACE VIEW arm_counted AS
WITH eligible AS (
    -- As traded: ARM is not recounted after a bust or correction.
    SELECT x.date, x.venue, x.engine, x.seq, x.ts, x.mpid, x.firm, x.underlying, x.symbol, x.trade_id, x.exec_id, x.order_id,
        x.side, x.price, x.qty, x.liquidity, x.contra_origin, o.entered_qty AS order_qty
    FROM executions x
    JOIN orders o USING (date, venue, order_id)
    WHERE x.action = 'trade' AND under_arm(o.tif, o.entry, o.instructions)
),
changes AS (
    SELECT date, venue, engine, seq, mpid, underlying, if(action = 'set', {
        threshold: threshold, period_ms: period_ms, net: net, reset_on_quote: reset_on_quote,
        applies_to: CASE WHEN mpid IS NULL THEN 'Venue default' ELSE coalesce(underlying, 'MPID default') END,
        market_maker: market_maker_multiplier, away_market_maker: away_market_maker_multiplier,
        broker_dealer: broker_dealer_multiplier, firm: firm_multiplier,
        priority_customer: priority_customer_multiplier, non_priority_customer: non_priority_customer_multiplier
    }, NULL) AS setting
    FROM settings
    WHERE kind = 'arm'
),
-- The class's setting, else the MPID's default, else for a market maker the venue's.
covered AS (
    SELECT x.*, coalesce(c.setting, d.setting, if(m.role = 'market_maker', v.setting, NULL)) AS s
    FROM eligible x
    LEFT JOIN (SELECT DISTINCT date, venue, mpid, role FROM members) m USING (date, venue, mpid)
    ASOF LEFT JOIN changes c
        ON c.date = x.date AND c.venue = x.venue AND c.engine = x.engine AND c.mpid = x.mpid AND c.underlying = x.underlying AND x.seq > c.seq
    ASOF LEFT JOIN (FROM changes WHERE underlying IS NULL) d
        ON d.date = x.date AND d.venue = x.venue AND d.engine = x.engine AND d.mpid = x.mpid AND x.seq > d.seq
    ASOF LEFT JOIN (FROM changes WHERE mpid IS NULL) v ON v.date = x.date AND v.venue = x.venue AND v.engine = x.engine AND x.seq > v.seq
),
-- A purge of the whole class empties the window. ARM's own purges are worked out, never read.
purges AS (
    SELECT date, venue, engine, mpid, underlying, seq
    FROM protections
    WHERE action = 'trigger' AND kind NOT IN ('arm', 'arm2_class', 'ssp', 'slap') AND fix IS NULL
),
requotes AS (
    SELECT date, venue, mpid, symbol, side, seq
    FROM orders
    SEMI JOIN (SELECT date, venue FROM settings WHERE reset_on_quote) USING (date, venue)
    WHERE under_arm(tif, entry, instructions)
)
SELECT x.* EXCLUDE (s), s.applies_to, s.threshold, s.period_ms, s.net, s.reset_on_quote,
    CASE contra_origin
        WHEN 'market_maker' THEN s.market_maker WHEN 'away_market_maker' THEN s.away_market_maker
        WHEN 'broker_dealer' THEN s.broker_dealer WHEN 'firm' THEN s.firm
        WHEN 'priority_customer' THEN s.priority_customer WHEN 'non_priority_customer' THEN s.non_priority_customer
        ELSE 10 END AS origin_tenths,
    arm_units(10) * qty * origin_tenths // order_qty AS units,
    x.symbol[13] = 'C' AS is_call, coalesce(p.seq, 0) AS purged_seq,
    if(s.reset_on_quote, r.seq, NULL) AS requoted_seq
FROM (FROM covered WHERE s IS NOT NULL) x
ASOF LEFT JOIN purges p
    ON p.date = x.date AND p.venue = x.venue AND p.engine = x.engine AND p.mpid = x.mpid AND p.underlying = x.underlying AND x.seq > p.seq
ASOF LEFT JOIN requotes r
    ON r.date = x.date AND r.venue = x.venue AND r.mpid = x.mpid AND r.symbol = x.symbol AND r.side = x.side AND x.seq < r.seq;
