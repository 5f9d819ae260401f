-- One row per stretch of events in which a class was not trading. It does trade in a LULD state.
CREATE OR REPLACE VIEW closed_spells AS
SELECT date, venue, engine, underlying, seq AS from_seq, until_seq
FROM (SELECT *, lead(seq, 1, 1::BIGINT << 62) OVER (PARTITION BY date, venue, engine, underlying ORDER BY seq) AS until_seq FROM phases)
WHERE state IN ('pre_open', 'halted', 'closed')
UNION ALL
-- An imported file can begin in the middle of trading. The engine's own days begin closed.
SELECT date, venue, engine, underlying, 0, min(seq)
FROM phases
SEMI JOIN (FROM sessions WHERE source IN ('simulated', 'served')) USING (date, venue, engine)
GROUP BY ALL;
