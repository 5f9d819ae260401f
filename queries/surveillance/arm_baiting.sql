-- ARM baiting: small trades trip a market maker's ARM, and the same firm then trades in the book that the purge emptied.
-- The bait is the firm's share of the fills that counted toward the trigger. The payoff is its resting orders' fills, at
-- prices where the maker's quote would have stood in the way. A firm that only goes on taking, as in a sweep of
-- stale quotes, gains nothing from the purge and is left alone.
-- kind: conduct
-- needs: members orders both_sides arm
-- threshold: min_bait_orders = 2  One order that trips ARM is just a large order.
-- threshold: max_bait_qty = 10  The bait averages at most this many contracts an order.
-- threshold: bait_share = 0.5  It made up at least this share of the engagement that tripped ARM.
-- threshold: payoff_within_s = 20  The payoff comes within this long of the trigger.
-- threshold: payoff_multiple = 1  The orders behind the payoff are at least this many times the size of the bait.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH trips AS (
    SELECT date, venue, engine, seq, epoch_ns(ts) AS ns, underlying, mpid, firm, value, since_seq, pulled_orders
    FROM protections
    WHERE kind = 'arm' AND action = 'trigger'
),
counted AS MATERIALIZED (
    SELECT d.*, t AS trip
    FROM deals d
    ASOF JOIN trips t ON t.date = d.date AND t.venue = d.venue AND t.underlying = d.underlying AND t.mpid = d.maker.mpid AND t.seq > d.maker.seq
    WHERE d.maker.seq >= t.since_seq
),
baits AS MATERIALIZED (
    SELECT trip, taker.firm AS firm, arg_max(taker.mpid, seq) AS mpid, min(ns) AS first_ns, sum(qty) AS bait_qty,
        count(DISTINCT taker.order_id) AS bait_orders, list(cite_fill(taker, 'bait')) AS bait
    FROM counted
    WHERE taker.firm <> trip.firm AND NOT taker.is_quote
    -- A broker's customers do not act together, unless they are one account.
    GROUP BY trip, taker.firm, if(taker.for_customer, coalesce(taker.account, taker.order_id::VARCHAR), NULL)
    HAVING bait_orders >= $min_bait_orders AND bait_qty <= $max_bait_qty * bait_orders AND sum(maker.arm_added) >= $bait_share * min(trip.value)
),
afterward AS MATERIALIZED (
    SELECT b.*, x
    FROM (SELECT *, unnest(slots_after(trip.ns, $payoff_within_s)) AS slot FROM baits) b
    JOIN deal_sides x ON x.date = trip.date AND x.venue = trip.venue AND x.firm = b.firm AND x.underlying = trip.underlying
        AND x.ns // nanos($payoff_within_s) = b.slot
    WHERE x.seq > trip.seq AND x.ns <= trip.ns + nanos($payoff_within_s) AND x.liquidity = 'maker'
        AND (x.for_customer IS NOT true OR x.account IS NOT NULL)
),
-- The maker's quotes that the purge pulled, and those that were used up just before it and could not be replaced.
lost_quotes AS (
    SELECT date, venue, engine, protection_seq AS trip_seq, symbol, side, price FROM cancels WHERE reason = 'arm'
    UNION ALL
    SELECT date, venue, engine, trip.seq, symbol, maker.side, price FROM counted
),
payoffs AS (
    SELECT trip, firm, mpid, first_ns, bait_qty, bait_orders, bait, sum(x.qty) AS payoff_qty, max(x.ns) AS last_ns,
        list_sum([o.qty FOR o IN list(DISTINCT {id: x.order_id, qty: x.order_qty})]) AS offered_qty,
        flatten(list([cite_order(x, 'payoff'), cite_fill(x, 'fill')])) AS payoff
    FROM afterward
    SEMI JOIN lost_quotes c
        ON c.date = trip.date AND c.venue = trip.venue AND c.engine = trip.engine AND c.trip_seq = trip.seq AND c.symbol = x.symbol AND c.side = x.side
        AND if(x.side = 'buy', c.price >= x.price, c.price <= x.price)
    GROUP BY ALL
)
SELECT trip.date, trip.venue, firm, mpid, trip.firm AS other_firm, trip.mpid AS other_mpid, trip.underlying, NULL::VARCHAR AS symbol,
    make_timestamp_ns(first_ns) AS starts, make_timestamp_ns(last_ns) AS ends,
    score_over(sqrt(offered_qty / bait_qty / $payoff_multiple)) AS score,
    format('{} tripped {}''s ARM with {} for {}, which pulled {}, and {} its own resting orders traded {} in their place.',
        firm, trip.mpid, say_count(bait_orders, 'order', 'orders'), say_units(bait_qty, false), say_count(trip.pulled_orders, 'quote', 'quotes'),
        if(last_ns - trip.ns < 1000, 'at once', 'within ' || say_duration((last_ns - trip.ns) / 1e9)), say_units(payoff_qty, false)) AS explanation,
    cited(bait || payoff || [{ns: trip.ns, venue: trip.venue, engine: trip.engine, seq: trip.seq, order_id: NULL, role: 'trigger'}]) AS events
FROM payoffs
WHERE offered_qty >= $payoff_multiple * bait_qty
