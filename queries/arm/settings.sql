-- The ARM settings that each MPID had during the day, with the venue's default for market makers.
SELECT DISTINCT ON (s.date, s.venue, m.mpid, s.ts, s.mpid, s.underlying, s.action, s.threshold, s.period_ms)
    s.date, s.venue, m.mpid, s.ts,
    CASE WHEN s.mpid IS NULL THEN 'Venue default' ELSE coalesce(s.underlying, 'MPID default') END AS applies_to,
    s.action, s.threshold, s.period_ms,
    s.market_maker_multiplier, s.away_market_maker_multiplier, s.broker_dealer_multiplier, s.firm_multiplier,
    s.priority_customer_multiplier, s.non_priority_customer_multiplier, s.net, s.reset_on_quote, coalesce(s.by_venue, false) AS by_venue
FROM settings s
JOIN members m ON m.date = s.date AND m.venue = s.venue AND (m.mpid = s.mpid OR s.mpid IS NULL AND m.role = 'market_maker')
WHERE s.kind = 'arm'
ORDER BY s.date, s.venue, m.mpid, s.ts, s.mpid NULLS FIRST, s.underlying NULLS FIRST, s.seq;
