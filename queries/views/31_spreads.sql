-- One row per underlying and five minutes: how long the venue's quotes were two-sided in normal trading, and how wide.
CREATE OR REPLACE VIEW spreads AS
WITH quotes AS (
    SELECT date, venue, engine, underlying, ask - bid AS spread, epoch_ns(b.ts) AS began,
        lead(epoch_ns(b.ts), 1, epoch_ns(coalesce(d.ends, s.closes))) OVER (PARTITION BY date, venue, engine, symbol ORDER BY b.seq) AS ended
    FROM bbo b
    JOIN sessions s USING (date, venue, engine)
    LEFT JOIN class_days d USING (date, venue, engine, underlying)
),
-- Halts and LULD states are left out. An imported file can begin with no status, so the time before the first counts.
normal AS (
    SELECT date, venue, engine, underlying, starts, ends FROM phases WHERE state = 'open'
    UNION ALL
    SELECT date, venue, engine, underlying, NULL, min(starts) FROM phases GROUP BY ALL
),
spells AS (
    SELECT date, venue, underlying, spread, greatest(began, epoch_ns(starts)) AS began, least(ended, epoch_ns(ends)) AS ended
    FROM quotes
    LEFT JOIN normal USING (date, venue, engine, underlying)
    WHERE spread IS NOT NULL
),
-- A quote that stands across a boundary counts in each period for its time there.
pieces AS (
    SELECT *, unnest(range(began - began % 300000000000, ended, 300000000000)) AS period
    FROM spells
    WHERE ended > began
)
SELECT date, venue, underlying, make_timestamp_ns(period) AS starts,
    sum(least(ended, period + 300000000000) - greatest(began, period)) AS quoted_ns,
    sum(spread::DECIMAL(38,6) * (least(ended, period + 300000000000) - greatest(began, period))) AS spread_ns
FROM pieces
GROUP BY ALL;
