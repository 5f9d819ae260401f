-- One row per halt, limit state or straddle state of a class.
CREATE OR REPLACE VIEW halts AS
SELECT *, seconds_between(starts, ends) AS seconds
FROM phases
WHERE state IN ('halted', 'limit_state', 'straddle_state');
