-- The quote in force at given times. `asked` is the name, in quotes, of a table, view or CTE that has
-- date, venue, engine, underlying, symbol and due_ns. Each distinct row of those comes back with the prices, sizes
-- and quote_seq of the last row of bbo up to and including due_ns, and with `mid`, the national midpoint.
CREATE OR REPLACE MACRO quotes_at(asked) AS TABLE
WITH moments AS MATERIALIZED (SELECT DISTINCT date, venue, engine, underlying, symbol, due_ns FROM query_table(asked)),
-- Numbers sort and join much faster than symbols.
asked_series AS MATERIALIZED (
    SELECT a.*, row_number() OVER () AS series_no, epoch_ns(coalesce(d.ends, s.closes)) AS ends_ns, d.complete
    FROM (SELECT DISTINCT date, venue, engine, underlying, symbol FROM moments) a
    JOIN sessions s USING (date, venue, engine)
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
),
-- A time past the close takes the last quote before it. One that is still to come has no quote.
questions AS MATERIALIZED (
    SELECT series_no, due_ns, CASE WHEN complete IS NOT false THEN least(due_ns, ends_ns - 1) WHEN due_ns <= ends_ns THEN due_ns END AS at_ns
    FROM moments
    JOIN asked_series USING (date, venue, engine, symbol)
),
-- Sorting all of bbo is what would cost. So each series' day is cut into slices of about four seconds, and the quotes
-- before a slice's first question, or after its last, are reduced to the latest. So are quotes that share a time.
asked_slices AS (SELECT series_no, at_ns >> 32 AS slice, min(at_ns) AS first_ns, max(at_ns) AS last_ns FROM questions GROUP BY ALL),
answers AS (
    SELECT series_no, max(ns) AS quote_ns, max(seq) AS quote_seq, arg_max_null(COLUMNS('^(bid|ask|nbb|nbo)(_qty)?$'), seq)
    FROM (SELECT b.*, series_no, epoch_ns(ts) AS ns, ns >> 32 AS slice FROM bbo b JOIN asked_series USING (date, venue, symbol))
    LEFT JOIN asked_slices USING (series_no, slice)
    GROUP BY series_no, CASE WHEN ns <= first_ns THEN first_ns WHEN ns <= last_ns THEN ns ELSE -slice END
)
SELECT s.date, s.venue, s.engine, s.underlying, s.symbol, q.due_ns, a.* EXCLUDE (series_no, quote_ns),
    -- Quotes left over in a halt are no market.
    CASE WHEN h.seq IS NULL THEN midpoint(a.nbb, a.nbo) END AS mid
FROM questions q
ASOF LEFT JOIN answers a ON a.series_no = q.series_no AND q.at_ns >= a.quote_ns
JOIN asked_series s ON s.series_no = q.series_no
LEFT JOIN (FROM halts WHERE state = 'halted') h
    ON h.date = s.date AND h.venue = s.venue AND h.engine = s.engine AND h.underlying = s.underlying
    AND q.at_ns >= epoch_ns(h.starts) AND q.at_ns < epoch_ns(h.ends) + (h.next_state IS NULL)::INT;
