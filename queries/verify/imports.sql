-- Imported fills that are there twice, and imported busts and corrections whose fill is not there. A sound lake has none.
SELECT date, venue, imported_fill(source_file, amends, exec_id) AS fill_exec_id, symbol, side, min(exec_ref) AS exec_ref,
    count(*) FILTER (action = 'trade') AS fills, count(*) FILTER (action = 'bust') AS busts
FROM executions
WHERE source_file IS NOT NULL
GROUP BY ALL
HAVING fills <> 1 OR busts > 1
ORDER BY ALL;
