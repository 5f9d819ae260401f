-- Wash trade: a firm trades with itself, under any of its MPIDs, with orders that were sent to meet.
-- Both sides must have one owner: the same account, or the firm's own money. A broker's different customers
-- may meet, and so may unrelated desks by accident, as when one takes another's standing quote.
-- A firm that rests and takes in the same instruments all day must meet itself more, or sooner, than that explains.
-- kind: conduct
-- needs: members orders origins
-- threshold: meet_within_s = 30  The second order arrives within this long of the first.
-- threshold: min_trades = 2  A run needs this many such trades, unless it reaches min_lots.
-- threshold: min_lots = 50  Contracts, or hundreds of shares, that are enough in one trade between orders of the same size.
-- threshold: chance_multiple = 10  Short of min_lots, a run has this many times the meetings, as quick as its own, that the firm's flow in the class would bring about in a day.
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
),
flow AS (
    SELECT date, venue, firm, underlying, symbol, (side = 'buy') = (liquidity = 'maker') AS at_bid,
        count(DISTINCT order_id) FILTER (liquidity = 'maker') * count(DISTINCT order_id) FILTER (liquidity = 'taker') AS pairs
    FROM deal_sides
    WHERE NOT is_quote AND (NOT for_customer OR account IS NOT NULL)
    GROUP BY date, venue, firm, underlying, symbol, at_bid, if(for_customer, account, NULL)
),
-- Any resting order and any incoming one against it are t seconds apart or less by a chance of t over the day's length.
accidents AS (SELECT date, venue, firm, underlying, sum(pairs / open_s) AS per_second_apart FROM flow JOIN day_lengths USING (date) GROUP BY ALL)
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
LEFT JOIN accidents USING (date, venue, firm, underlying)
GROUP BY date, venue, firm, underlying, run, per_second_apart
HAVING count(*) >= greatest($min_trades, $chance_multiple * per_second_apart * median(rested_s))
    OR sum(lots) FILTER (size_match = 1) >= $min_lots
