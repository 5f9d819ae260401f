-- One row per fill that ARM counts: the engagement after it, and whether it should trip.
-- For a doubtful MPID and class the engagement lies between arm_least and arm_level, and no fill is said to trip.
--
-- A trigger empties the window, so each depends on the one before. To keep that sequential part small, every fill is
-- first tested from each place where its window could start. That gives, for any start, the next trigger, and the
-- recursion only hops from one to the next.
CREATE OR REPLACE VIEW arm_engagement AS
WITH RECURSIVE numbered AS MATERIALIZED (
    SELECT *, epoch_ns(ts) AS ns, row_number() OVER in_turn AS n,
        dense_rank() OVER (ORDER BY date, venue, engine, mpid, underlying, purged_turn) AS counter,
        -- A member that trades with itself trips once, after both sides have counted.
        (lead((mpid, trade_id)) OVER in_turn IS DISTINCT FROM (mpid, trade_id) OR trade_id IS NULL) AND NOT doubtful AS tested
    FROM arm_counted
    WINDOW in_turn AS (ORDER BY date, venue, engine, mpid, underlying, turn, seq)
),
-- A fill exactly one period old no longer counts. A burst is a run of fills that no window reaches back out of.
reaches AS (
    SELECT f.n, f.seq, f.net, f.threshold, f.tested, oldest.n AS first_n,
        min(oldest.n) OVER (ORDER BY f.n DESC) = f.n AS opens_burst
    FROM numbered f
    ASOF JOIN (SELECT counter, ns, min(n) AS n FROM numbered GROUP BY ALL) oldest
        ON oldest.counter = f.counter AND f.ns - f.period_ms::BIGINT * 1000000 < oldest.ns
),
windows AS (SELECT *, max(if(opens_burst, n, 0)) OVER (ORDER BY n) AS burst FROM reaches),
terms AS (
    SELECT w.*, if(e.requoted_seq < w.seq, 0, e.units) AS units, if(e.side = 'buy', 1, -1) AS sign, e.is_call,
        e.units - e.least_units AS leeway
    FROM (SELECT *, unnest(range(first_n, n + 1)) AS from_n FROM windows) w
    JOIN numbered e ON e.n = w.from_n
),
sums AS MATERIALIZED (
    SELECT burst, n, first_n, from_n, net, threshold, tested, sum(leeway) OVER back AS leeway,
        if(net, abs(sum(if(is_call, sign * units, 0)) OVER back) + abs(sum(if(is_call, 0, sign * units)) OVER back), sum(units) OVER back) AS reached,
        -- Each term was cut short by less than a unit, so a sum this close, such as three thirds, is in doubt.
        abs(reached - arm_units(threshold)) <= n - from_n + 1 AS in_doubt
    FROM terms
    WINDOW back AS (PARTITION BY n ORDER BY from_n DESC ROWS UNBOUNDED PRECEDING)
),
-- Those are settled as fractions, one for each order size. |calls| + |puts| reaches the limit if any choice of signs does.
fractions AS (
    SELECT d.n, d.from_n, d.threshold, signs, e.order_qty::HUGEINT AS size,
        sum(10 * e.qty::HUGEINT * e.origin_tenths * if(d.net, if(e.side = 'buy', 1, -1) * signs[if(e.is_call, 1, 2)], 1)) AS part,
        (part % size + size) % size AS rest
    FROM (SELECT *, unnest(range(from_n, n + 1)) AS term FROM sums WHERE in_doubt) d
    JOIN numbered e ON e.n = d.term
    JOIN (VALUES ([1, 1]), ([1, -1]), ([-1, 1]), ([-1, -1])) choices(signs) ON d.net OR signs = [1, 1]
    GROUP BY d.n, d.from_n, d.threshold, signs, e.order_qty
),
-- Do the proper fractions make up what the whole parts still owe? Multiplying through by each size in turn clears them
-- all. A debt of nothing, or of one for each fraction, has settled the matter, so no number grows.
cleared AS (
    SELECT n, from_n, list({size: size, rest: rest}) AS rests, threshold::HUGEINT - sum((part - rest) // size) AS owed, 1 AS step
    FROM fractions
    GROUP BY n, from_n, threshold, signs
    UNION ALL
    SELECT n, from_n, [{size: f.size, rest: f.rest * rests[step].size % f.size} FOR f IN rests],
        owed * rests[step].size - list_sum([f.rest * rests[step].size // f.size FOR f IN rests]), step + 1
    FROM cleared
    WHERE owed > 0 AND owed < len(rests) AND step <= len(rests)
),
judged AS (
    SELECT *, coalesce(paid, reached > arm_units(threshold)) AS at_limit
    FROM sums
    LEFT JOIN (SELECT n, from_n, bool_or(owed <= 0) AS paid FROM cleared GROUP BY ALL) USING (n, from_n)
),
-- If the first side of such a trade reached the limit, netting by the second does not undo that.
levels AS MATERIALIZED (
    SELECT burst, n, first_n, from_n, leeway, j.tested AND (j.at_limit OR side.n IS NOT NULL) AS trips,
        if(j.at_limit, j.reached, coalesce(side.reached, j.reached)) AS reached
    FROM judged j
    LEFT JOIN (SELECT n + 1 AS n, from_n, reached FROM judged WHERE at_limit AND NOT tested) side USING (n, from_n)
),
-- Counting afresh from a fill, ARM trips on a window that starts there, or on a whole window that starts later.
hops AS MATERIALIZED (
    SELECT burst, from_n,
        least(min(n) FILTER (trips), min(min(n) FILTER (trips AND from_n = first_n)) OVER (PARTITION BY burst ORDER BY from_n DESC)) AS trip_n
    FROM levels
    GROUP BY burst, from_n
    QUALIFY trip_n IS NOT NULL
),
due AS (
    SELECT burst, trip_n FROM hops WHERE from_n = burst
    UNION ALL
    SELECT h.burst, h.trip_n FROM due JOIN hops h ON h.burst = due.burst AND h.from_n = due.trip_n + 1
),
starts AS (
    SELECT n, trip_n IS NOT NULL AS trips,
        greatest(first_n, max(trip_n) OVER (ORDER BY n ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) + 1) AS from_n
    FROM windows
    LEFT JOIN due ON trip_n = n
)
SELECT f.* EXCLUDE (ns, counter, tested, units, least_units, is_call, purged_turn), arm_percent(f.units) AS arm_added,
    arm_percent(l.reached) AS arm_level, arm_percent(l.reached - l.leeway) AS arm_least, s.trips, s.from_n
FROM numbered f
JOIN starts s USING (n)
JOIN levels l USING (n, from_n);
