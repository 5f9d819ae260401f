-- One row per stretch of time that a class spent in one state.
CREATE OR REPLACE VIEW phases AS
WITH changes AS (
    SELECT date, venue, engine, underlying, seq, ts, coalesce(manual, false) AS manual,
        -- Notice of a reopening does not end a halt.
        if(last_value(nullif(state, 'pre_open') IGNORE NULLS) OVER so_far = 'halted', 'halted', state) AS phase
    FROM status
    WHERE underlying IS NOT NULL AND symbol IS NULL
    WINDOW so_far AS (PARTITION BY date, venue, engine, underlying ORDER BY seq)
),
beginnings AS (
    FROM changes
    QUALIFY phase IS DISTINCT FROM lag(phase) OVER (PARTITION BY date, venue, engine, underlying ORDER BY seq)
)
SELECT date, venue, engine, seq, underlying, phase AS state, manual, ts AS starts,
    coalesce(lead(ts) OVER in_turn, greatest(ts, d.ends)) AS ends, lead(phase) OVER in_turn AS next_state
FROM beginnings
JOIN class_days d USING (date, venue, engine, underlying)
WINDOW in_turn AS (PARTITION BY date, venue, engine, underlying ORDER BY seq);
