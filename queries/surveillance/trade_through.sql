-- Trade-through: a trade at a price worse than the national best bid or offer, with no exception to cover it.
-- The exceptions are an intermarket sweep order, an opening or reopening, a crossed market, a leg of a complex
-- trade, and a flickering quote: one that had lately been no better than the trade's price.
-- kind: market
-- needs: orders nbbo
-- threshold: flicker_ms = 1000  How far back a quote no better than the trade's price excuses it.
-- threshold: min_through_cents = 0  The trade is worse than the quote by more than this.
-- threshold: merge_within_s = 300  Episodes this close together form one alert.
WITH through AS MATERIALIZED (
    SELECT *, coalesce(price > nbo, false) AS above, greatest(price - nbo, nbb - price) AS amount
    FROM deal_sides
    WHERE liquidity = 'taker' AND amount * 100 > $min_through_cents
        AND NOT is_iso AND strategy IS NULL AND NOT coalesce(nbb > nbo, false)
),
-- Each series' quotes from the one in force when the look-back began.
recent AS (
    SELECT t.date, t.venue, t.engine, t.seq, if(t.above, b.nbo >= t.price, b.nbb <= t.price) AS no_better, b.seq AS quote_seq,
        epoch_ns(b.ts) > t.ns - nanos($flicker_ms / 1000) AS in_look_back
    FROM through t
    JOIN bbo b ON b.date = t.date AND b.venue = t.venue AND b.symbol = t.symbol AND b.seq < t.seq
),
flickered AS (
    SELECT date, venue, engine, seq
    FROM recent
    GROUP BY ALL
    HAVING bool_or(no_better) FILTER (in_look_back) OR arg_max_null(no_better, quote_seq) FILTER (NOT in_look_back)
)
SELECT date, venue, firm, mpid, underlying, symbol, min(ts) AS starts, max(ts) AS ends,
    score_over(1 + log10(1 + sum(amount::DOUBLE * qty * coalesce(multiplier, 1)) / 10)) AS score,
    format('{} {} {} at up to {} through the national best {} of {}, and no exception applies.',
        mpid, if(side = 'buy', 'bought', 'sold'), say_units(sum(qty), is_stock), say_price(max(amount)),
        if(above, 'offer', 'bid'), say_price(arg_max(if(above, nbo, nbb), amount))) AS explanation,
    cited(flatten(list([cite_order(t, 'incoming'), cite_fill(t, 'fill')]))) AS events
FROM (FROM through ANTI JOIN flickered USING (date, venue, engine, seq)) t
GROUP BY date, venue, firm, mpid, underlying, symbol, order_id, side, is_stock, above
