-- One row per underlying and five minutes: how long the venue's quotes were two-sided in normal trading, and how wide.
-- It sums changes, not quotes, so that no quote has to be cut up where it stands across a period's end or a halt.
CREATE OR REPLACE VIEW spreads AS
WITH listed AS MATERIALIZED (
    SELECT row_number() OVER ()::INT AS series, dense_rank() OVER (ORDER BY date, venue, engine, underlying)::INT AS class, *
    FROM (SELECT date, venue, engine, underlying, symbol, min(epoch_ns(ts)) AS first_ns FROM bbo GROUP BY ALL)
),
classes AS (
    SELECT class, date, venue, engine, underlying, min(first_ns) AS first_ns, epoch_ns(coalesce(d.ends, s.closes)) AS last_ns
    FROM listed
    JOIN sessions s USING (date, venue, engine)
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
    GROUP BY ALL
),
-- Halts and LULD states are not normal. An imported file can begin with no status, so the time before the first is.
stretches AS (
    SELECT class, normal, began, least(lead(began) OVER (PARTITION BY class ORDER BY seq), last_ns) AS ended
    FROM (
        SELECT class, -1 AS seq, true AS normal, first_ns AS began, last_ns FROM classes
        UNION ALL
        SELECT class, seq, state = 'open', epoch_ns(starts), last_ns FROM classes JOIN phases USING (date, venue, engine, underlying)
    )
),
-- A cell is the part of a stretch that lies in one period.
cells AS MATERIALIZED (
    SELECT class, normal, period, greatest(began, period) AS cell_began, least(ended, period + 300000000000) AS cell_ended
    FROM (SELECT *, unnest(range(began - began % 300000000000, ended, 300000000000)) AS period FROM stretches WHERE ended > began)
),
-- A window with no ORDER BY of its own reads sorted rows as they come, in about half the time.
changes AS (
    SELECT class, ns, (spread IS NOT NULL)::INT - (before IS NOT NULL)::INT AS quoted, coalesce(spread, 0) - coalesce(before, 0) AS wider
    FROM (
        SELECT *, if(lag(series) OVER () = series, lag(spread) OVER (), NULL) AS before
        FROM (
            SELECT series, class, epoch_ns(ts) AS ns, ask - bid AS spread
            FROM bbo
            JOIN listed USING (date, venue, engine, symbol)
            ORDER BY series, seq
        )
    )
    WHERE spread IS DISTINCT FROM before
),
moves AS (
    SELECT cells.class, cell_began, sum(quoted) AS quoted, sum(wider) AS wider,
        sum(quoted * (ns - cell_began)) AS quoted_late, sum(wider::DECIMAL(38,6) * (ns - cell_began)) AS wider_late
    FROM changes
    JOIN cells ON cells.class = changes.class AND period = ns - ns % 300000000000 AND ns >= cell_began AND ns < cell_ended
    GROUP BY ALL
),
-- A cell holds its closing level throughout, less each change for the time before it came.
held AS (
    SELECT class, normal, period,
        sum(quoted) OVER so_far * (cell_ended - cell_began) - coalesce(quoted_late, 0) AS quoted_ns,
        sum(wider) OVER so_far * (cell_ended - cell_began) - coalesce(wider_late, 0) AS spread_ns
    FROM cells
    LEFT JOIN moves USING (class, cell_began)
    WINDOW so_far AS (PARTITION BY class ORDER BY cell_began)
)
SELECT date, venue, underlying, make_timestamp_ns(period) AS starts, sum(quoted_ns) AS quoted_ns, sum(spread_ns) AS spread_ns
FROM held
JOIN classes USING (class)
WHERE normal AND quoted_ns > 0
GROUP BY ALL;
