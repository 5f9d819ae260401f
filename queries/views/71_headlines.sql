-- The headline figures, each beside the member's own earlier days and its peers.

-- One row per headline, in the order shown. `better` is 1 if more is good, -1 if less is, and 0 if neither.
CREATE OR REPLACE VIEW headline_terms AS
FROM (VALUES
    (1, 'volume', 'Volume', 'count', 0, NULL, false),
    (1, 'volume', 'Shares traded', 'count', 0, NULL, true),
    (2, 'day_pnl', 'Marked profit before fees', 'money', 1, NULL, NULL),
    (3, 'net_fees', 'Net fees', 'money', 0, NULL, NULL),
    (4, 'markout', 'Markout at 1 min, a share', 'cents', 1, NULL, NULL),
    (5, 'at_nbbo', 'Time at the NBBO', 'percent', 1, 'market_maker', false),
    (5, 'maker_share', 'Added liquidity', 'percent', 0, 'market_maker', true),
    (6, 'arm_triggers', 'ARM triggers', 'count', -1, 'market_maker', false),
    (6, 'unlit_share', 'Hidden or at the midpoint', 'percent', 0, 'market_maker', true),
    (7, 'effective_over_quoted', 'Effective over quoted', 'percent', -1, 'eem', NULL),
    (8, 'fill_rate', 'Fill rate', 'percent', 1, 'eem', NULL)
) AS terms(place, headline, label, unit, better, for_role, stocks);

-- The headlines of some rows of member_days. Totals are a day's, so that periods of any length compare.
CREATE OR REPLACE MACRO headline_values(d) AS [
    {headline: 'volume', value: ratio(sum(d.volume), count(DISTINCT d.date))},
    {headline: 'day_pnl', value: ratio(total(d.day_pnl), count(DISTINCT d.date))},
    {headline: 'net_fees', value: ratio(total(d.net_fees), count(DISTINCT d.date))},
    {headline: 'markout', value: ratio(sum(d.markout_sum), sum(d.marked_volume))},
    {headline: 'at_nbbo', value: ratio(total(d.at_best_ns), 2 * sum(d.open_ns))},
    {headline: 'maker_share', value: ratio(total(d.maker_volume), sum(d.volume))},
    {headline: 'unlit_share', value: ratio(total(d.hidden_volume + d.midpoint_volume), sum(d.volume))},
    {headline: 'arm_triggers', value: ratio(sum(d.arm_triggers), count(DISTINCT d.date))},
    {headline: 'effective_over_quoted', value: ratio(sum(d.effective_sum), sum(d.quoted_sum))},
    {headline: 'fill_rate', value: ratio(sum(d.ordered_fills_qty), sum(d.ordered_qty))}
];

CREATE OR REPLACE MACRO two_digits(n) AS format('{:.1e}', n::DOUBLE)::DOUBLE;

-- A firm with any market maker is compared as one.
CREATE OR REPLACE MACRO role_of(role) AS if(bool_or(role = 'market_maker'), 'market_maker', min(role));

-- One row per party, headline and day: the days reported, and the venue's 20 recorded days before them.
CREATE OR REPLACE VIEW party_trends AS
WITH calendar AS (
    SELECT party, date, date < party.date AS earlier
    FROM (SELECT DISTINCT party FROM parties)
    -- A day that was cut short is no measure for later ones.
    JOIN daily_ends ON venue = party.venue AND date <= party.to_date AND (complete OR date >= party.date)
    QUALIFY NOT earlier OR row_number() OVER (PARTITION BY party, earlier ORDER BY date DESC) <= 20
)
SELECT party, d.date AS trade_date, earlier, unnest(headline_values(d), max_depth := 2)
FROM calendar c
-- An MPID's days under another firm are not this firm's to see.
JOIN member_days d ON d.date = c.date AND d.venue = party.venue AND d.firm IS NOT DISTINCT FROM party.firm AND d.mpid = coalesce(party.mpid, d.mpid)
GROUP BY party, d.date, earlier;

-- One row per party and headline for its role.
CREATE OR REPLACE VIEW party_headlines AS
WITH member_day AS MATERIALIZED (FROM member_days),
own AS (
    SELECT party, role_of(role) AS role, count(DISTINCT date) AS days, unnest(headline_values(d), max_depth := 2)
    FROM member_day d
    JOIN parties USING (date, venue, mpid)
    GROUP BY party
),
trailing_days AS (
    SELECT party, headline, count(value) AS trailing_days, round(median(value), 6) AS trailing_median, min(value) AS trailing_low, max(value) AS trailing_high
    FROM party_trends
    WHERE earlier
    GROUP BY ALL
),
-- An MPID's peers are MPIDs and a firm's are firms. One that sent no order and had no fill is nobody's peer.
everyone AS (
    SELECT period, firm, role_of(role) AS role, unnest(headline_values(d), max_depth := 2)
    FROM (SELECT DISTINCT (party.venue, party.date, party.to_date, party.mpid IS NULL) AS period FROM parties)
    JOIN member_day d ON d.venue = period[1] AND d.date BETWEEN period[2] AND period[3]
    GROUP BY period, firm, if(period[4], NULL, mpid)
    HAVING sum(orders + all_fills) > 0
),
-- With fewer than three other firms a median would give one of them away, and an exact one is often one peer's own figure.
peers AS (
    SELECT o.party, o.headline, two_digits(median(e.value)) AS peer_median
    FROM own o
    JOIN everyone e ON e.period = (party.venue, party.date, party.to_date, party.mpid IS NULL) AND e.role = o.role AND e.headline = o.headline
    WHERE e.firm <> party.firm AND e.value IS NOT NULL
    GROUP BY ALL
    HAVING count(DISTINCT e.firm) >= 3
)
SELECT party, place, headline, label, unit, better, days, value,
    coalesce(trailing_days, 0) AS trailing_days, trailing_median, trailing_low, trailing_high, peer_median
FROM own
JOIN headline_terms USING (headline)
LEFT JOIN trailing_days USING (party, headline)
LEFT JOIN peers USING (party, headline)
WHERE (for_role IS NULL OR for_role = coalesce(role, 'eem')) AND (stocks IS NULL OR stocks = for_stocks(party.venue));
