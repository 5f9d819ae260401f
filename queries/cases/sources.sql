-- What each venue's data is, and what it lacks.
SELECT DISTINCT venue, note FROM sessions WHERE note <> '' ORDER BY ALL;
