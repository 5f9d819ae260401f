-- One row per stretch of events in which a class was not trading. It does trade in a LULD state.
CREATE OR REPLACE VIEW closed_spells AS
WITH changes AS (
    SELECT date, venue, engine, underlying, seq, state FROM status WHERE underlying IS NOT NULL AND symbol IS NULL
    UNION ALL
    -- An imported file can begin in the middle of trading. The engine's own days begin closed.
    SELECT DISTINCT date, venue, engine, underlying, -1, 'closed'
    FROM instruments
    SEMI JOIN (FROM sessions WHERE source IN ('simulated', 'served')) USING (date, venue, engine)
)
SELECT date, venue, engine, underlying, seq AS from_seq,
    lead(seq, 1, 1::BIGINT << 62) OVER (PARTITION BY date, venue, engine, underlying ORDER BY seq) AS until_seq
FROM changes
QUALIFY state IN ('pre_open', 'halted', 'closed');
