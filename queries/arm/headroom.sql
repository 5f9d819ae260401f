-- How close each MPID came to its ARM² limits, at class and firm level, closest first.
FROM arm2_headroom
ORDER BY date, venue, headroom, mpid, kind, underlying;
