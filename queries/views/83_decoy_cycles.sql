-- One row per display that had its firm trading the opposite way as it was withdrawn. `displays` is the name, in quotes,
-- of some rows of withdrawn_displays. The trades that count came after the display went up, and at most after_ms before its
-- withdrawal or before_ms after it. They are those in the same instrument if there are any, or else those in the rest of
-- the class, on any venue, that lean the other way on the stock.
--
-- `chance` is how likely the firm's ordinary flow was to put such a trade that close to the placing or the withdrawal.
-- It is what tells a busy broker, whose customers disagree all day, from a trader who cancels because it was filled.
CREATE OR REPLACE MACRO decoy_cycles(displays, before_ms, after_ms) AS TABLE
-- Showing even half as much on the other side at the same time is quoting.
WITH two_sided AS (
    SELECT d.date, d.venue, d.engine, d.display
    FROM query_table(displays) d
    JOIN withdrawn_displays o USING (date, venue, firm, symbol)
    WHERE o.side <> d.side AND o.placed_ns < d.first_pulled_ns AND o.pulled_ns > d.placed_ns
    GROUP BY d.date, d.venue, d.engine, d.display, d.shown
    HAVING 2 * sum(o.shown) >= d.shown
),
-- A firm that is in an instrument all day, as a stock's market maker is, shows nothing new until it doubles a size that is large for it.
habits AS (SELECT date, venue, firm, symbol, quantile_disc(shown, 0.9) AS habit FROM withdrawn_displays GROUP BY ALL HAVING count(*) >= 100),
one_sided AS MATERIALIZED (
    SELECT * EXCLUDE (habit)
    FROM query_table(displays)
    ANTI JOIN two_sided USING (date, venue, engine, display)
    LEFT JOIN habits USING (date, venue, firm, symbol)
    WHERE shown >= 2 * coalesce(habit, 0)
),
-- Joining by the minute keeps the work in proportion to the day.
spans AS (
    SELECT * EXCLUDE (acts), greatest(placed_ns, first_pulled_ns - (after_ms * 1e6)::BIGINT) AS from_ns, pulled_ns + (before_ms * 1e6)::BIGINT AS to_ns,
        unnest(generate_series(from_ns // 60000000000, to_ns // 60000000000)) AS minute
    FROM one_sided
),
-- Taking three or more instruments within a second is a basket or a sweep, not the trade that a decoy was for.
sweeps AS (
    SELECT date, venue, engine, seq
    FROM directed_fills
    SEMI JOIN one_sided USING (date, firm, underlying)
    WHERE liquidity = 'taker'
    QUALIFY count(DISTINCT symbol) OVER (PARTITION BY date, firm, underlying ORDER BY ns RANGE BETWEEN 500000000 PRECEDING AND 500000000 FOLLOWING) >= 3
),
opposed AS (
    SELECT d.date, d.venue, d.engine, d.display, f.symbol = d.symbol AS same, f.ns, f.qty, f.order_qty, f.symbol, f.side,
        book_event(f.venue, f.engine, f.seq, f.order_id, 'fill') AS event,
        least(abs(d.first_pulled_ns - f.ns), abs(d.pulled_ns - f.ns)) AS gap_ns,
        -- A resting order that fills as soon as the display goes up was helped by it. An aggressive one fills when the firm likes.
        if(f.liquidity = 'taker', NULL, f.ns - d.placed_ns) AS lead_ns
    FROM spans d
    JOIN (FROM directed_fills ANTI JOIN sweeps USING (date, venue, engine, seq)) f
        ON f.date = d.date AND f.firm = d.firm AND f.underlying = d.underlying AND f.lean = -d.lean AND f.ns // 60000000000 = d.minute
    WHERE f.ns BETWEEN from_ns AND to_ns
    QUALIFY same OR NOT bool_or(same) OVER (PARTITION BY d.date, d.venue, d.engine, d.display)
),
cycles AS (
    SELECT date, venue, engine, display, same, sum(qty) AS traded, greatest(sum(qty), max(order_qty)) AS wanted, min(gap_ns) AS gap_ns, min(lead_ns) AS lead_ns, arg_min(symbol, gap_ns) AS traded_symbol,
        arg_min(side, gap_ns) AS traded_side, arg_min(ns, gap_ns) AS traded_ns, list({ns: ns, event: event}) AS fills
    FROM opposed
    GROUP BY date, venue, engine, display, same
),
flow AS (
    SELECT date, firm, underlying, lean, symbol, count(DISTINCT order_id) AS in_symbol,
        sum(count(DISTINCT order_id)) OVER (PARTITION BY date, firm, underlying, lean) AS in_class
    FROM directed_fills
    GROUP BY date, firm, underlying, lean, symbol
)
SELECT d.* EXCLUDE (acts), c.* EXCLUDE (date, venue, engine, display, fills), list_sort(d.acts || c.fills) AS acts,
    -- The trade could fall that close after the placing, or on either side of the withdrawal: three windows.
    -- Closer than a tenth of a second is no more telling.
    chance_within(3 * greatest(least(gap_ns, lead_ns) / 1e9, 0.1), if(same, in_symbol, in_class), open_s) AS chance
FROM one_sided d
JOIN cycles c USING (date, venue, engine, display)
JOIN flow w ON w.date = d.date AND w.firm = d.firm AND w.underlying = d.underlying AND w.lean = -d.lean AND w.symbol = c.traded_symbol
JOIN day_lengths h ON h.date = d.date
-- One trade is evidence against one display.
QUALIFY row_number() OVER (PARTITION BY d.date, d.firm, traded_symbol, traded_ns ORDER BY same DESC, shown DESC, display) = 1;

CREATE OR REPLACE MACRO say_decoy_outcome(side, same, traded_side, traded, traded_symbol, traded_ns, pulled_ns, gap_ns, repeats) AS
    format('{} {}{}, and withdrew the {} {} {}{}',
        if(traded_side = 'buy', 'bought', 'sold'), say('count', traded), if(same, '', ' of ' || traded_symbol), if(side = 'buy', 'bid', 'offer'),
        say_duration(gap_ns / 1e9), if(traded_ns <= pulled_ns, 'after the fill', 'before the fill'),
        if(repeats > 1, format(', one of {} such cycles', repeats), ''));
