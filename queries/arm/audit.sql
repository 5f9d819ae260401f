-- Each ARM trigger that the engine missed, should not have fired, or recorded with the wrong figures. No rows is a pass.
SELECT * EXCLUDE (undecided)
FROM arm_findings
WHERE NOT undecided
ORDER BY date, venue, ts, mpid, underlying, finding, id;
