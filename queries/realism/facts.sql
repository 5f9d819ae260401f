-- The stylized facts of each stock, and of each options class's underlying, with the observations behind each.
WITH seen AS MATERIALIZED (FROM realism_seen),
seconds AS MATERIALIZED (FROM realism_seconds),
returns AS MATERIALIZED (FROM realism_returns),
volumes AS MATERIALIZED (FROM realism_volumes),
quotes AS (
    SELECT subject, unnest([
        ('median_spread', median(spread)::DOUBLE, count(spread)),
        ('depth_at_best', median((bid_qty + ask_qty) / 2), count(spread))])
    FROM seconds WHERE spread IS NOT NULL GROUP BY subject
),
flow AS (
    SELECT subject, unnest([
        ('cancel_to_trade', count_if(kind = 'cancel') / nullif(count_if(kind = 'fill' AND NOT hidden), 0), count(*) FILTER (kind = 'fill' AND NOT hidden)),
        ('hidden_share', avg(hidden::INT) FILTER (kind = 'fill'), count(*) FILTER (kind = 'fill')),
        ('order_rate', count_if(kind = 'add') / any_value((closes_ns - opens_ns) / 60e9), count(*) FILTER (kind = 'add'))])
    FROM seen JOIN realism_subjects USING (subject) GROUP BY subject
),
placed AS (
    SELECT subject, unnest([
        ('median_order_size', median(qty), count(*)),
        ('round_sizes', avg((qty % 100 = 0)::INT), count(*)),
        ('size_tail', quantile_cont(qty, 0.99) / median(qty), count(*)),
        ('median_gap', median(gap), count(gap)),
        ('burstiness', stddev_samp(gap) / nullif(avg(gap), 0), count(gap)),
        ('time_to_cancel', median(to_cancel), count(to_cancel)),
        ('cancel_tail', quantile_cont(to_cancel, 0.99) / nullif(median(to_cancel), 0), count(to_cancel)),
        ('time_to_fill', median(to_fill), count(to_fill)),
        ('placed_inside', avg((behind < 0)::INT), count(behind)),
        ('placed_at_best', avg((behind = 0)::INT), count(behind)),
        ('distance_behind', (median(behind) FILTER (behind > 0))::DOUBLE, count(*) FILTER (behind > 0))])
    FROM realism_orders GROUP BY subject
),
-- Only returns that are not zero count as observations: a price that seldom moves has heavy tails for that reason alone.
tails AS (
    SELECT subject, unnest([
        ('volatility', stddev_samp(r) FILTER (horizon = 60), count(*) FILTER (horizon = 60 AND r <> 0)),
        ('heavy_tails', kurtosis(r * 1e4) FILTER (horizon = 60), count(*) FILTER (horizon = 60 AND r <> 0)),
        ('skew', skewness(r * 1e4) FILTER (horizon = 60), count(*) FILTER (horizon = 60 AND r <> 0)),
        ('tail_thinning', (kurtosis(r * 1e4) FILTER (horizon = 300) + 3) / (kurtosis(r * 1e4) FILTER (horizon = 10) + 3), count(*) FILTER (horizon = 300 AND r <> 0))])
    FROM returns GROUP BY subject
),
memory AS (
    SELECT subject, (CASE series WHEN 'returns' THEN 'return_autocorrelation' WHEN 'sizes' THEN 'volatility_clustering' ELSE 'sign_memory' END, avg(correlation), any_value(n)::BIGINT)
    FROM realism_memory WHERE lag <= if(series = 'returns', 1, 10) GROUP BY subject, series
),
-- A period's volatility is the root mean square of its ten-second returns.
together AS (
    SELECT subject, unnest([
        ('volume_volatility', corr(volume, volatility), count(*) FILTER (volume > 0)),
        ('volume_spread', corr(volume, spread), count(*) FILTER (volume > 0))])
    FROM volumes
    JOIN (SELECT subject, step // 30 AS period, sqrt(avg(r * r)) AS volatility FROM returns WHERE horizon = 10 GROUP BY ALL) USING (subject, period)
    JOIN (SELECT subject, second // 300 AS period, avg(spread) AS spread FROM seconds GROUP BY ALL) USING (subject, period)
    GROUP BY subject
),
-- The first and last half-hour against the middle third of the day. Under three hours are not a day.
paces AS (
    SELECT subject, sum(fills)::BIGINT AS n,
        nullif(avg(volume) FILTER (periods >= 36 AND period * 3 // periods = 1), 0) AS midday,
        avg(volume) FILTER (period < 6) / midday AS opening, avg(volume) FILTER (period >= periods - 6) / midday AS closing
    FROM volumes GROUP BY subject
),
shape AS (SELECT subject, unnest([('intraday_u', least(opening, closing), n), ('opening_volume', opening, n), ('closing_volume', closing, n)]) FROM paces),
measured(subject, m) AS (
    FROM quotes UNION ALL FROM flow UNION ALL FROM placed UNION ALL FROM tails UNION ALL FROM memory UNION ALL FROM together UNION ALL FROM shape
)
SELECT date, venue, underlying AS symbol, m[1] AS fact, CASE WHEN isfinite(m[2]) THEN round(m[2], 9) END AS value, m[3] AS observations
FROM measured JOIN realism_subjects USING (subject)
ORDER BY subject, fact
