-- Wash trade: a firm trades with itself, under any of its MPIDs, with orders that were sent to meet.
-- Both sides must have one owner: the same account, or the firm's own money. A broker's different customers
-- may meet, and so may unrelated desks by accident, as when one takes another's standing quote.
-- kind: conduct
-- needs: members orders origins
-- threshold: meet_within_s = 30  The second order arrives within this long of the first.
-- threshold: min_trades = 2  A run needs this many such trades, unless it reaches min_lots.
-- threshold: min_lots = 50  Contracts, or hundreds of shares, that are enough in one trade between orders of the same size.
-- threshold: run_gap_s = 600  A longer pause between trades starts a new run.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH self_trades AS (
    SELECT *, taker.firm AS firm, ns - lag(ns) OVER (PARTITION BY date, venue, taker.firm, underlying ORDER BY ns, seq) AS pause_ns
    FROM deals
    WHERE maker.firm = taker.firm AND NOT maker.is_quote AND NOT taker.is_quote AND rested_s <= $meet_within_s
        AND (maker.account = taker.account OR NOT (maker.for_customer OR taker.for_customer))
),
runs AS (
    SELECT *, count(*) FILTER (pause_ns > nanos($run_gap_s)) OVER (PARTITION BY date, venue, firm, underlying ORDER BY ns, seq) AS run
    FROM self_trades
)
SELECT date, venue, firm, arg_min(maker.mpid, ns) AS mpid, underlying, only_one(symbol) AS symbol,
    make_timestamp_ns(min(maker.entered_ns)) AS starts, max(ts) AS ends,
    score_over(greatest(count(*) / $min_trades, sum(lots) / $min_lots)) AS score,
    format('{} traded {} with itself {}, {}, with the two orders at most {} apart.',
        firm, say_units(sum(qty), bool_or(is_stock)), say_times(count(*)),
        CASE WHEN bool_and(coalesce(maker.account = taker.account, false)) THEN 'in one account'
            WHEN bool_and(maker.mpid = taker.mpid) THEN 'within one MPID' ELSE 'across its MPIDs' END,
        say_duration(max(rested_s))) AS explanation,
    cited(flatten(list([cite_order(maker, 'resting'), cite_order(taker, 'incoming'), cite_fill(maker, 'fill'), cite_fill(taker, 'fill')]))) AS events
FROM runs
GROUP BY date, venue, firm, underlying, run
HAVING count(*) >= $min_trades OR sum(lots) FILTER (size_match = 1) >= $min_lots
