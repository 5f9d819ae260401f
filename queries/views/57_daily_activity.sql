-- One row per MPID and class in which it had orders accepted.
CREATE OR REPLACE VIEW daily_orders AS
SELECT date, venue, mpid, underlying, sum(orders)::BIGINT AS orders, sum(orders * qty)::BIGINT AS ordered_qty
FROM order_sizes
WHERE mpid IS NOT NULL
GROUP BY ALL;

-- One row per MPID, class and reason for a cancel.
CREATE OR REPLACE VIEW daily_cancels AS
SELECT date, venue, mpid, underlying, reason, count(*) AS cancels, sum(qty)::BIGINT AS qty,
    -- What the exchange pulls is not held against a member.
    reason IN ('member', 'replaced', 'unfilled', 'mass_cancel', 'slap', 'not_setter') AS by_member
FROM cancels
WHERE mpid IS NOT NULL
GROUP BY date, venue, mpid, underlying, reason;

-- One row per MPID, kind of request and reason for refusing it, with an imported source's own words.
CREATE OR REPLACE VIEW daily_rejects AS
SELECT date, venue, mpid, request, reason, count(*) AS rejects, text
FROM rejects
WHERE mpid IS NOT NULL
GROUP BY ALL;

-- One row per bust or correction of an MPID's fill.
CREATE OR REPLACE VIEW daily_amendments AS
SELECT date, venue, mpid, engine, seq, ts, action, trade_id, traded_ts, symbol, side, old_qty, old_price, new_qty, new_price,
    currency, coalesce(amends_ref, trade_ref) AS amends_ref
FROM amendments
WHERE mpid IS NOT NULL;

-- One row per halt or LULD state. A served day's `halts` reads every table to find where the record ends.
CREATE OR REPLACE VIEW daily_halts AS
SELECT date, venue, engine, seq, underlying, state, starts, ends, seconds, manual, next_state
FROM halts;

-- One row per day: where its record ends, and whether every class had closed by then.
CREATE OR REPLACE VIEW daily_ends AS
SELECT date, venue, max(coalesce(ends, closes)) AS ends, bool_and(complete IS NOT false) AS complete
FROM sessions
LEFT JOIN class_days USING (date, venue, engine)
GROUP BY ALL;
