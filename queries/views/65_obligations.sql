-- The continuous quoting obligation, judged for each MPID's day on the terms that the day ran under.

-- One row of daily_quoting, with whether the MPID was obliged in that series and whether it passed.
CREATE OR REPLACE VIEW series_obligations AS
WITH opened AS (SELECT date, venue, underlying, min(seq) AS opened_seq FROM phases WHERE state = 'open' GROUP BY ALL)
SELECT q.*, required_time_percent, required_series_percent,
    -- An MPID with no assignments that day answers for the series that it quoted.
    bool_or(assigned) OVER (PARTITION BY date, venue, mpid) AS by_assignment,
    CASE
        WHEN by_assignment AND NOT assigned THEN 'not_assigned'
        WHEN open_ns = 0 THEN 'never_open'
        WHEN expiry > date + to_months(exempt_months::INT) THEN 'long_term'
        WHEN exempt_adjusted AND regexp_matches(symbol[:6], '\d *$') THEN 'adjusted'
        WHEN exempt_added AND i.seq > opened_seq THEN 'added_that_day'
    END AS exemption,
    CASE WHEN exemption IS NULL THEN two_sided_ns * 100 >= open_ns * required_time_percent END AS passed
FROM daily_quoting q
JOIN (SELECT date, venue, engine, symbol, expiry, seq FROM instruments) i USING (date, venue, symbol)
JOIN sessions USING (date, venue, engine)
LEFT JOIN opened USING (date, venue, underlying);

-- One row per market maker's day. The verdict is null if the day has no terms or the MPID was obliged in nothing.
CREATE OR REPLACE VIEW obligations AS
SELECT date, venue, mpid, if(bool_or(by_assignment), 'assigned', 'quoted') AS basis,
    max(required_time_percent) AS required_time_percent, max(required_series_percent) AS required_series_percent,
    count(*) FILTER (exemption IS NULL) AS obliged_series, count(exemption) AS exempt_series,
    CASE WHEN max(required_time_percent) IS NOT NULL THEN count(*) FILTER (passed) END AS passed_series,
    CASE WHEN obliged_series > 0 THEN passed_series * 100 >= obliged_series * max(required_series_percent) END AS complied
FROM series_obligations
GROUP BY date, venue, mpid;

-- The figures of any set of rows of series_obligations. Each series weighs as much as the time that it was open.
CREATE OR REPLACE MACRO quoting_figures(q) AS {
    two_sided: ratio(sum(q.two_sided_ns), sum(q.open_ns)),
    at_best_bid: ratio(total(q.at_bid_ns), sum(q.open_ns)),
    at_best_offer: ratio(total(q.at_offer_ns), sum(q.open_ns)),
    at_best_both: ratio(total(q.at_both_ns), sum(q.open_ns)),
    quote_width: ratio(sum(q.width_ns), sum(q.two_sided_ns)),
    bid_size: ratio(sum(q.bid_size_ns), sum(q.two_sided_ns)),
    offer_size: ratio(sum(q.offer_size_ns), sum(q.two_sided_ns)),
    lost_to_arm: ratio(sum(q.lost_to_arm_ns), sum(q.open_ns)),
    lost_to_protections: ratio(sum(q.lost_to_protection_ns), sum(q.open_ns)),
    lost_to_fills: ratio(sum(q.lost_to_fills_ns), sum(q.open_ns)),
    lost_to_absence: ratio(sum(q.lost_to_absence_ns), sum(q.open_ns))
};
