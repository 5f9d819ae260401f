-- Prearranged trading: two firms keep meeting each other with orders that match in time, price and size.
-- One rests an order inside the spread, where it is first in line, and the other takes it at once. Where it only
-- joins the quote, the sizes must be equal. Market makers' quotes and openings are left out: anyone may take those.
-- kind: conduct
-- needs: members orders both_sides
-- threshold: meet_within_s = 10  The second order arrives within this long of the first.
-- threshold: size_match = 0.6  The smaller side's size is at least this share of the larger's, counting pieces together.
-- threshold: min_trades = 3  A run needs this many resting orders taken so.
-- threshold: min_lots = 2  Each trade is for at least this many contracts, or hundreds of shares: small orders match by chance.
-- threshold: volume_share = 0.5  The run is at least this share of what one of the two traded in the class meanwhile.
-- threshold: run_gap_s = 600  A longer pause between trades starts a new run.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH meetings AS (
    SELECT *, least(maker.firm, taker.firm) AS firm, greatest(maker.firm, taker.firm) AS other_firm
    FROM deals
    WHERE maker.firm <> taker.firm AND NOT maker.is_quote AND NOT taker.is_quote
        AND (inside OR size_match = 1) AND rested_s <= $meet_within_s AND size_match >= $size_match AND lots >= $min_lots
),
paced AS (SELECT *, ns - lag(ns) OVER (PARTITION BY date, venue, firm, other_firm, underlying ORDER BY ns, seq) AS pause_ns FROM meetings),
runs AS (
    SELECT *, count(*) FILTER (pause_ns > nanos($run_gap_s)) OVER (PARTITION BY date, venue, firm, other_firm, underlying ORDER BY ns, seq) AS run
    FROM paced
),
pairs AS MATERIALIZED (
    SELECT date, venue, firm, other_firm, underlying, only_one(symbol) AS symbol, bool_or(is_stock) AS is_stock,
        arg_min(if(maker.firm = firm, maker.mpid, taker.mpid), ns) AS mpid, arg_min(if(maker.firm = firm, taker.mpid, maker.mpid), ns) AS other_mpid,
        min(maker.entered_ns) AS first_ns, max(ns) AS last_ns, count(DISTINCT maker.order_id) AS meetings, sum(qty) AS qty, max(rested_s) AS slowest_s,
        flatten(list([cite_order(maker, 'resting'), cite_order(taker, 'incoming'), cite_fill(maker, 'fill'), cite_fill(taker, 'fill')])) AS evidence
    FROM runs
    GROUP BY date, venue, firm, other_firm, underlying, run
    HAVING meetings >= $min_trades
),
-- Two busy brokers meet by chance, but that is little of what either trades meanwhile.
volumes AS (
    SELECT p.date, p.venue, p.firm, p.other_firm, p.underlying, p.first_ns,
        least(sum(x.qty) FILTER (x.firm = p.firm), sum(x.qty) FILTER (x.firm = p.other_firm)) AS lesser_qty
    FROM (SELECT * EXCLUDE (evidence), unnest(range(first_ns // nanos(60), last_ns // nanos(60) + 1)) AS minute FROM pairs) p
    JOIN deal_sides x ON x.date = p.date AND x.venue = p.venue AND x.underlying = p.underlying AND x.ns // nanos(60) = p.minute
    WHERE x.ns BETWEEN p.first_ns AND p.last_ns AND NOT x.is_quote
    GROUP BY ALL
)
SELECT date, venue, firm, mpid, other_firm, other_mpid, underlying, symbol, make_timestamp_ns(first_ns) AS starts, make_timestamp_ns(last_ns) AS ends,
    score_over(meetings / $min_trades) AS score,
    format('{} and {} met {} with orders of like size at most {} apart, for {}: {} of what one of them traded in {} meanwhile.',
        firm, other_firm, say_times(meetings), say_duration(slowest_s), say_units(qty, is_stock), say('percent', qty / lesser_qty), underlying) AS explanation,
    cited(evidence) AS events
FROM pairs
JOIN volumes USING (date, venue, firm, other_firm, underlying, first_ns)
WHERE qty >= $volume_share * lesser_qty
