-- Each fact's verdict, with the misses first.
-- It reads `rules`; `measured` and `real`, which are the two sides' facts; and `study`, one row with the day's `scope` and `has_real`.
WITH paired AS (
    SELECT rules.*, m.value, coalesce(m.observations, 0) AS n, r.value AS real_value, r.observations AS real_n,
        CASE WHEN has_real AND rules.scope <> 'options' THEN 'real day' WHEN claim IS NOT NULL THEN 'rule of thumb' END AS against,
        m.value IS NOT NULL AND n >= enough AS known, r.value IS NOT NULL AND real_n >= enough AS real_known,
        CASE WHEN known AND claim IS NOT NULL THEN m.value BETWEEN coalesce(low, m.value) AND coalesce(high, m.value) END AS shows,
        CASE WHEN real_known AND claim IS NOT NULL THEN r.value BETWEEN coalesce(low, r.value) AND coalesce(high, r.value) END AS real_shows,
        -- Rounding keeps a difference of exactly the tolerance inside it.
        coalesce(round(abs(m.value - r.value) - share * abs(r.value), 9) <= 0, false)
            OR coalesce(round(m.value - r.value * factor, 9) <= 0 AND round(r.value - m.value * factor, 9) <= 0, false)
            OR coalesce(round(abs(m.value - r.value) - gap, 9) <= 0, false) AS near
    FROM rules
    JOIN study ON rules.scope IN (study.scope, 'both')
    LEFT JOIN measured m USING (fact)
    LEFT JOIN real r USING (fact)
)
SELECT fact, topic, label, unit, value, real_value,
    CASE
        WHEN against IS NULL THEN 'no reference'
        WHEN NOT known OR against = 'real day' AND NOT real_known THEN 'too little data'
        WHEN against = 'rule of thumb' THEN if(shows, 'matches', 'differs')
        -- Being close is no excuse for lacking what the real day shows.
        WHEN near AND (real_shows AND NOT shows) IS NOT true THEN 'matches'
        ELSE 'differs'
    END AS verdict,
    against, CASE WHEN share IS NOT NULL THEN round(value / nullif(real_value, 0) - 1, 6) END AS difference, shows, real_shows,
    n AS observations, real_n AS real_observations, enough, share, factor, gap, low, high, claim, definition, rule_no
FROM paired
ORDER BY list_position(['differs', 'too little data', 'matches', 'no reference'], verdict), rule_no
