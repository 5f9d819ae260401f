-- The rows of decoy_cycles that coincidence does not explain. A firm's cycles in a class that come close together are
-- weighed as one, in `joint_chance`, against `odds` that grow with how many such displays it made that day.
CREATE OR REPLACE MACRO unlikely_cycles(shown_as, before_ms, after_ms, size_multiple, max_chance_percent, repeat_within_s, min_odds, odds_per_display) AS TABLE
WITH needed AS (
    SELECT date, firm, underlying, greatest(min_odds, odds_per_display * count(*)) AS odds FROM query_table(shown_as) GROUP BY date, firm, underlying
),
weighed AS (
    -- A repeat was chosen for being under the limit, so it tells only as much as it is under.
    SELECT *, count(*) OVER nearby AS repeats, max_chance_percent / 100 AS max_chance,
        greatest(max_chance * product(chance / max_chance) OVER nearby, 1e-30) AS joint_chance
    FROM decoy_cycles(shown_as, before_ms, after_ms)
    WHERE shown >= size_multiple * wanted AND 100 * chance <= max_chance_percent
    WINDOW nearby AS (
        PARTITION BY date, firm, underlying ORDER BY pulled_ns
        RANGE BETWEEN nanos(repeat_within_s) PRECEDING AND nanos(repeat_within_s) FOLLOWING
    )
)
FROM weighed
JOIN needed USING (date, firm, underlying)
WHERE joint_chance * odds <= 1;
