-- Layering: a firm stacks orders at several prices on one side, trades on the other, and withdraws the stack.
-- The layers may be under sister MPIDs or in a related series, and may go by cancel, replacement or mass cancel.
-- A ladder that is left to trade, the exchange's purges and two-sided quotes are left alone.
-- kind: conduct
-- needs: members orders
-- threshold: min_levels = 3  The stack is at this many prices or more. Keep it one above spoofing's max_levels.
-- threshold: size_multiple = 2.5  The stack is at least this many times the firm's opposite order, and what it traded against it.
-- threshold: usual_multiple = 2  It is also at least this many times the usual fill in the class.
-- threshold: max_filled_percent = 40  At most this share of it traded.
-- threshold: max_life_s = 60  It stood for at most this long.
-- threshold: cancel_within_ms = 30000  It was withdrawn within this long after the opposite fill.
-- threshold: cancel_before_ms = 2000  Or at most this long before it.
-- threshold: max_chance_percent = 5  The firm's ordinary flow had at most this chance of putting a fill so near the placing or the withdrawal.
-- threshold: repeat_within_s = 300  Cycles of one firm in one class within this long of each other are weighed together.
-- threshold: min_odds = 1500  The odds against all of those being coincidence are at least this to one.
-- threshold: odds_per_display = 50  And at least this many to one for each such display by the firm in the class that day, since each is a try.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH displays AS MATERIALIZED (
    SELECT d.*
    FROM withdrawn_displays d
    JOIN (SELECT DISTINCT date, venue, underlying, usual_fill FROM directed_fills) USING (date, venue, underlying)
    WHERE levels >= $min_levels AND shown >= $usual_multiple * usual_fill
        AND 100 * (shown - withdrawn) <= $max_filled_percent * shown AND pulled_ns - placed_ns <= nanos($max_life_s)
)
SELECT date, venue, firm, mpid, underlying, if(same, symbol, NULL) AS symbol,
    make_timestamp_ns(acts[1].ns) AS starts, make_timestamp_ns(acts[-1].ns) AS ends,
    score_over(-ln(joint_chance) / ln(odds)) AS score,
    format('{} showed {} to {} at {} prices from {}, {}.', firm, say_units(shown, symbol = underlying), side, levels, say_price(best_price),
        say_decoy_outcome(side, same, traded_side, traded, traded_symbol, traded_ns, pulled_ns, gap_ns, repeats)) AS explanation,
    [act.event FOR act IN acts][:200] AS events
FROM unlikely_cycles('displays', $cancel_before_ms, $cancel_within_ms, $size_multiple, $max_chance_percent, $repeat_within_s, $min_odds, $odds_per_display)
