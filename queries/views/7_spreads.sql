-- One row per underlying and five minutes: how long the venue's quotes were two-sided, and how wide.
CREATE OR REPLACE VIEW spreads AS
WITH spells AS (
    SELECT date, venue, underlying, ask - bid AS spread, epoch_ns(b.ts) AS began,
        lead(epoch_ns(b.ts), 1, epoch_ns(s.closes)) OVER (PARTITION BY date, venue, engine, symbol ORDER BY b.seq) AS ended
    FROM bbo b
    JOIN sessions s USING (date, venue, engine)
),
-- A quote that stands across a boundary counts in each period for its time there.
pieces AS (
    SELECT *, unnest(range(began - began % 300000000000, ended, 300000000000)) AS period
    FROM spells
    WHERE spread IS NOT NULL AND ended > began
)
SELECT date, venue, underlying, make_timestamp_ns(period) AS starts,
    sum(least(ended, period + 300000000000) - greatest(began, period)) AS quoted_ns,
    sum(spread::DECIMAL(38,6) * (least(ended, period + 300000000000) - greatest(began, period))) AS spread_ns
FROM pieces
GROUP BY ALL;
