-- What stood out for each member, as sentences with advice, the most pressing first. docs/metrics.md gives each rule.
WITH obligation AS (
    SELECT party, 1 AS rank, 'obligation' AS topic, 'bad' AS tone,
        'You missed the continuous quoting obligation'
            || if(party.date = party.to_date AND party.mpid IS NOT NULL, ': ', ' ' || say_times(count(*)) || ': at worst, ')
            || say('percent', min(passed_series / obliged_series)) || ' of your series were two-sided for long enough, and '
            || max(required_series_percent)::INT || '% must be.' AS finding,
        'The quoting section lists the series that failed, and where the time went.' AS advice
    FROM obligations
    JOIN parties USING (date, venue, mpid)
    WHERE NOT complied
    GROUP BY party
),
-- Holds that overlap are one lock-out, and one that is never released lasts to the end of the day.
locked AS (
    SELECT party, kind, released_ts IS NULL AS open, epoch_ns(ts) AS began, epoch_ns(coalesce(released_ts, greatest(ts, ends))) AS ended,
        max(ended) OVER (PARTITION BY party, date, mpid ORDER BY ts, engine, seq ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS until
    FROM triggers
    JOIN parties USING (date, venue, mpid)
    JOIN daily_ends USING (date, venue)
    WHERE needs_release
),
holds AS (
    SELECT party, 2, 'hold', 'bad',
        string_agg(DISTINCT name, ' and ' ORDER BY name) || ' locked you out ' || say_times(count(*) FILTER (until IS NULL OR began >= until))
            || ', for ' || say_duration(sum(greatest(ended - greatest(began, until), 0)) / 1e9)
            || if(bool_or(open), ' in all, and a hold was still on when the day''s record ended.', ' in all.'),
        'Only the operator lifts such a hold. The ' || if(for_stocks(party.venue), 'risk', 'protections') || ' section has each cause.'
    FROM (SELECT *, CASE kind WHEN 'rpm' THEN 'the Risk Protection Monitor' WHEN 'kill_switch' THEN 'the kill switch'
        WHEN 'credit' THEN 'a credit limit' WHEN 'order_rate' THEN 'the order rate limit' ELSE 'ARM²' END AS name FROM locked)
    GROUP BY party
),
trips AS (
    SELECT party, 3, 'arm', 'bad',
        'ARM tripped ' || say_times(sum(times))
            || CASE WHEN count(*) = 1 THEN ' in ' || min(underlying) WHEN max(times) = 1 THEN ', each in another class'
                ELSE ', ' || max(times) || ' of them in ' || first(underlying ORDER BY times DESC, underlying) END
            || ', and pulled ' || say_count(sum(pulled), 'order', 'orders') || '.',
        'The ARM report explains each trigger' || if(party.venue IN (SELECT venue FROM daily_logs), '.', ', and the command “arm whatif” tries other settings.')
    FROM (
        SELECT party, underlying, count(*) AS times, sum(pulled_orders) AS pulled
        FROM triggers
        JOIN parties USING (date, venue, mpid)
        WHERE kind = 'arm' AND action = 'trigger'
        GROUP BY ALL
    )
    GROUP BY party
),
flows AS (
    SELECT party, 4, 'adverse_flow', 'bad',
        flow || ' were ' || say('money', -sum(markout_dollars))
            || ' down a minute later, or ' || say('cents', -sum(markout_sum) / sum(marked_volume)) || ' a share.',
        'Those orders traded just before the market moved against them. Re-pricing sooner, or showing less size, limits that.'
    FROM (
        SELECT *, if(for_stocks(venue), 'Your ' || display || ' fills that added liquidity',
            'Your fills as maker against ' || replace(replace(contra_origin, 'broker_', 'broker-'), '_', ' ') || ' orders') AS flow
        FROM daily_markouts
    )
    JOIN parties USING (date, venue, mpid)
    WHERE horizon_ms = 60000 AND liquidity = 'maker' AND flow IS NOT NULL
    GROUP BY party, flow
    HAVING sum(markout_dollars) < 0 AND sum(marked_volume) >= 10
    QUALIFY row_number() OVER (PARTITION BY party ORDER BY sum(markout_dollars), flow) = 1
),
races AS (
    SELECT party, 5, 'races', 'bad',
        'You lost ' || say_count(count(*), 'race', 'races') || ' worth ' || say('money', sum(missed_dollars))
            || ', by a median of ' || say_duration(median(gap_ns) / 1e9) || '.',
        'Being that much faster would have won half of them.'
    FROM daily_missed
    JOIN parties USING (date, venue, mpid)
    GROUP BY party
    HAVING count(*) >= 5 AND sum(missed_dollars) > 0
),
unusual AS (
    SELECT party, 6, headline, CASE sign(value - trailing_median) * better WHEN 1 THEN 'good' WHEN -1 THEN 'bad' ELSE 'note' END,
        label || ' came to ' || say(unit, value) || if(days > 1 AND unit IN ('count', 'money'), ' a day, ', ', ')
            || if(value > trailing_high, 'higher', 'lower') || ' than on any of your last ' || trailing_days || ' days, whose median is '
            || say(unit, trailing_median) || '.',
        NULL
    FROM party_headlines
    -- One day in three tops or tails five others by chance, so it takes a margin.
    WHERE trailing_days >= 5 AND 4 * greatest(value - trailing_high, trailing_low - value) > trailing_high - trailing_low
        -- Part of a day is bound to have less of everything.
        AND (unit NOT IN ('count', 'money') OR (party.to_date, party.venue) IN (SELECT (date, venue) FROM daily_ends WHERE complete))
),
-- Only shares of time and size compare between a large member and a small one.
apart AS (
    SELECT party, 7, headline, if(sign(value - peer_median) = better, 'good', 'bad'),
        label || ' was ' || say(unit, value) || ', against a median of ' || say(unit, peer_median) || ' for your peers.', NULL
    FROM party_headlines
    WHERE unit = 'percent' AND better <> 0 AND abs(value - peer_median) >= 0.10
),
refusals AS (
    SELECT party, 8, 'rejects', 'bad',
        'The venue refused ' || say_count(rejects, 'request', 'requests') || ', ' || say('percent', rejects / (rejects + orders)) || ' of those you sent.',
        if(blocked * 2 > rejects, 'Most came while a protection blocked you. Stop sending until ' || if(for_stocks(party.venue), 'the block is lifted.', 'you have reset.'),
            'The orders section has the reasons.')
    FROM (SELECT party, sum(rejects) AS rejects, sum(orders) AS orders FROM member_days JOIN parties USING (date, venue, mpid) WHERE shows_orders IS NOT false GROUP BY party)
    JOIN (
        SELECT party, sum(if(reason LIKE '%block', rejects, 0)) AS blocked FROM daily_rejects JOIN parties USING (date, venue, mpid) GROUP BY party
    ) USING (party)
    WHERE rejects >= 10 AND rejects * 100 >= rejects + orders
),
tiers AS (
    SELECT party, 9, 'tier', 'note',
        'Your firm is ' || say('count', next_volume - firm_volume) || ' short of fee tier ' || (tier + 1) || ' this month.',
        'The fees section shows what that tier would be worth.'
    FROM party_months
    WHERE date = party.to_date AND firm_volume * 5 >= next_volume * 4
    GROUP BY ALL
),
amended AS (
    SELECT party, 10, 'amendments', 'note',
        'The venue ' || concat_ws(' and ', 'busted ' || say_count(nullif(sum(busts), 0), 'fill', 'fills'),
            'made ' || say_count(nullif(sum(corrections), 0), 'correction', 'corrections')) || '.',
        'Check that your own books agree. The figures here count trades as they now stand.'
    FROM member_days
    JOIN parties USING (date, venue, mpid)
    GROUP BY party
    HAVING sum(busts + corrections) > 0
),
idle AS (
    SELECT party, 11, 'idle', 'note', if(bool_or(shows_orders) IS false, 'You had no fills.', 'You had no orders accepted and no fills.'), NULL
    FROM member_days
    JOIN parties USING (date, venue, mpid)
    GROUP BY party
    HAVING sum(orders + all_fills) = 0
)
SELECT unnest(party), topic, tone, upper(finding[1]) || finding[2:] AS finding, advice
FROM (
    FROM obligation UNION ALL FROM holds UNION ALL FROM trips UNION ALL FROM flows UNION ALL FROM races UNION ALL FROM unusual
    UNION ALL FROM apart UNION ALL FROM refusals UNION ALL FROM tiers UNION ALL FROM amended UNION ALL FROM idle
)
ORDER BY party, rank, topic;
