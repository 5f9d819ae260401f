-- Prearranged trading: two firms keep meeting each other with orders that match in time, price and size.
-- One rests an order inside the spread, where it is first in line, and the other takes it at once.
-- Market makers' quotes and openings are left out: anyone may take those.
-- kind: conduct
-- needs: members orders both_sides
-- threshold: meet_within_s = 15  The second order arrives within this long of the first.
-- threshold: size_match = 0.5  The smaller order is at least this share of the larger.
-- threshold: min_trades = 2  A run needs this many such trades.
-- threshold: min_lots = 5  Each is for at least this many contracts, or hundreds of shares: small orders match by chance.
-- threshold: run_gap_s = 900  A longer pause between trades starts a new run.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH meetings AS (
    SELECT *, least(maker.firm, taker.firm) AS firm, greatest(maker.firm, taker.firm) AS other_firm
    FROM deals
    WHERE maker.firm <> taker.firm AND NOT maker.is_quote AND NOT taker.is_quote
        AND inside AND rested_s <= $meet_within_s AND size_match >= $size_match AND lots >= $min_lots
),
paced AS (SELECT *, ns - lag(ns) OVER (PARTITION BY date, venue, firm, other_firm, underlying ORDER BY ns, seq) AS pause_ns FROM meetings),
runs AS (
    SELECT *, count(*) FILTER (pause_ns > nanos($run_gap_s)) OVER (PARTITION BY date, venue, firm, other_firm, underlying ORDER BY ns, seq) AS run
    FROM paced
)
SELECT date, venue, firm, arg_min(if(maker.firm = firm, maker.mpid, taker.mpid), ns) AS mpid,
    other_firm, arg_min(if(maker.firm = firm, taker.mpid, maker.mpid), ns) AS other_mpid, underlying, only_one(symbol) AS symbol,
    make_timestamp_ns(min(maker.entered_ns)) AS starts, max(ts) AS ends,
    score_over(count(*) / $min_trades) AS score,
    format('{} and {} met {} inside the spread, for {} in all, with orders of like size at most {} apart.',
        firm, other_firm, say_times(count(*)), say_units(sum(qty), bool_or(is_stock)), say_duration(max(rested_s))) AS explanation,
    cited(flatten(list([cite_order(maker, 'resting'), cite_order(taker, 'incoming'), cite_fill(maker, 'fill'), cite_fill(taker, 'fill')]))) AS events
FROM runs
GROUP BY date, venue, firm, other_firm, underlying, run
HAVING count(*) >= $min_trades
