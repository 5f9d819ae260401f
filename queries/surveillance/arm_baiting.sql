-- ARM baiting: small trades trip a market maker's ARM, and the same firm then trades in the book that the purge emptied.
-- The bait is the firm's share of the fills that counted toward the trigger. The payoff is what it trades in the class,
-- with orders other than the bait, soon afterward. A sweep of stale quotes just after the stock has moved is left alone.
-- kind: conduct
-- needs: members orders both_sides arm
-- threshold: min_bait_orders = 2  One order that trips ARM is just a large order.
-- threshold: bait_share = 0.5  The firm's trades made up at least this share of the engagement that tripped ARM.
-- threshold: reaction_us = 250  Trades sooner than this after the trigger were already on their way, and are no payoff.
-- threshold: payoff_within_s = 15  The payoff comes within this long of the trigger.
-- threshold: payoff_multiple = 0.5  The payoff is at least this many times the size of the bait.
-- threshold: news_bp = 5  A move of the stock this large, in basis points, explains a sweep in its direction.
-- threshold: news_within_ms = 1000  If it came within this long before the first of the trades.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH trips AS (
    SELECT date, venue, engine, seq, epoch_ns(ts) AS ns, underlying, mpid, firm, value, since_seq, pulled_orders, period_ms
    FROM protections
    WHERE kind = 'arm' AND action = 'trigger'
),
baits AS MATERIALIZED (
    SELECT t AS trip, d.taker.firm AS firm, arg_max(d.taker.mpid, d.seq) AS mpid, min(d.ns) AS first_ns, sum(d.qty) AS bait_qty,
        sum(d.maker.arm_added) / t.value AS share, sum(d.taker.lean * d.qty) AS net_lean, list(d.taker) AS bait
    FROM deals d
    ASOF JOIN trips t ON t.date = d.date AND t.venue = d.venue AND t.underlying = d.underlying AND t.mpid = d.maker.mpid AND t.seq > d.maker.seq
    WHERE d.maker.seq >= t.since_seq AND d.taker.firm <> t.firm AND d.taker.for_customer IS NOT true AND NOT d.taker.is_quote
    GROUP BY t, t.value, d.taker.firm
    HAVING share >= $bait_share AND count(DISTINCT d.taker.order_id) >= $min_bait_orders
),
moves AS (
    SELECT date, venue, underlying, epoch_ns(ts) AS ns,
        (price / lag(price) OVER (PARTITION BY date, venue, underlying ORDER BY seq) - 1) * 10000 AS bp
    FROM underlying_prices
    QUALIFY abs(bp) >= $news_bp
),
unexplained AS (
    SELECT b.*, unnest(slots_after(trip.ns, $payoff_within_s)) AS slot
    FROM baits b
    ANTI JOIN moves m ON m.date = trip.date AND m.venue = trip.venue AND m.underlying = trip.underlying
        AND m.ns BETWEEN first_ns - nanos($news_within_ms / 1000) AND trip.ns AND m.bp * net_lean > 0
),
payoffs AS (
    SELECT b.* EXCLUDE (slot), sum(x.qty) AS payoff_qty, max(x.ns) AS last_ns, list(cite_fill(x, 'payoff')) AS payoff
    FROM unexplained b
    JOIN deal_sides x ON x.date = trip.date AND x.venue = trip.venue AND x.firm = b.firm AND x.underlying = trip.underlying
        AND x.ns // nanos($payoff_within_s) = b.slot
    WHERE x.ns >= trip.ns + nanos($reaction_us / 1e6) AND x.ns <= trip.ns + nanos($payoff_within_s) AND NOT x.is_quote
        AND NOT list_contains([t.order_id FOR t IN bait], x.order_id)
    GROUP BY ALL
)
SELECT trip.date, trip.venue, firm, mpid, trip.firm AS other_firm, trip.mpid AS other_mpid, trip.underlying, NULL::VARCHAR AS symbol,
    make_timestamp_ns(first_ns) AS starts, make_timestamp_ns(last_ns) AS ends,
    score_over(payoff_qty / bait_qty / $payoff_multiple) AS score,
    format('{} tripped {}''s ARM with {} for {}, which pulled {}, and then traded {} in the class within {}.',
        firm, trip.mpid, say_count(len(bait), 'trade', 'trades'), say_units(bait_qty, false), say_count(trip.pulled_orders, 'quote', 'quotes'),
        say_units(payoff_qty, false), say_duration((last_ns - trip.ns) / 1e9)) AS explanation,
    cited([cite_fill(t, 'bait') FOR t IN bait] || payoff
        || [{ns: trip.ns, venue: trip.venue, engine: trip.engine, seq: trip.seq, order_id: NULL, role: 'trigger'}]) AS events
FROM payoffs
WHERE payoff_qty >= $payoff_multiple * bait_qty
