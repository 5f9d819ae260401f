-- Small rules for the surveillance patterns that start from trades.

CREATE OR REPLACE MACRO nanos(seconds) AS (seconds * 1e9)::BIGINT;

-- A join on time alone would compare every pair of rows. Joining on time // nanos(seconds) as well keeps it linear:
-- these are the slots that can hold a time up to `seconds` before ns, or after it.
CREATE OR REPLACE MACRO slots_before(ns, seconds) AS [ns // nanos(seconds) - 1, ns // nanos(seconds)];
CREATE OR REPLACE MACRO slots_after(ns, seconds) AS [ns // nanos(seconds), ns // nanos(seconds) + 1];

-- A row of deal_sides as evidence: its execution, or the entry of its order.
CREATE OR REPLACE MACRO cite_fill(x, part) AS {ns: x.ns, venue: x.venue, engine: x.engine, seq: x.seq, order_id: x.order_id, role: part};
CREATE OR REPLACE MACRO cite_order(x, part) AS
    {ns: x.entered_ns, venue: x.venue, engine: x.engine, seq: x.order_seq, order_id: x.order_id, role: part};

-- A pattern's `events`, from a list of those.
CREATE OR REPLACE MACRO cited(evidence) AS
    [{venue: e.venue, engine: e.engine, seq: e.seq, order_id: e.order_id, role: e.role}
        FOR e IN list_sort(list_distinct([c FOR c IN evidence IF c.seq IS NOT NULL]))[:200]];

-- 50 at the threshold, 75 at twice it, and toward 100 beyond.
CREATE OR REPLACE MACRO score_over(times_threshold) AS round(100 - 50 / greatest(times_threshold, 1))::INTEGER;

CREATE OR REPLACE MACRO only_one(value) AS CASE WHEN min(value) = max(value) THEN min(value) END;

CREATE OR REPLACE MACRO say_units(n, is_stock) AS if(is_stock, say_count(n, 'share', 'shares'), say_count(n, 'contract', 'contracts'));

-- Unlike money, a price keeps any fraction of a cent.
CREATE OR REPLACE MACRO say_price(price) AS '$' || regexp_replace(price::DECIMAL(18,6)::VARCHAR, '0{1,4}$', '');
