-- Each ARM trigger that was part of a cascade, with anonymous counts that include it.
SELECT date, venue, mpid, engine || '-' || seq AS id, ts, underlying, cascade_triggers, cascade_members, cascade_classes
FROM arm_cascades
WHERE cascade_triggers > 1
ORDER BY date, venue, ts, engine, seq;
