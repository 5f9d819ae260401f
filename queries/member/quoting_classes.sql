-- A market maker's quoting in each class, and the share of its obliged series there that passed.
SELECT unnest(party), underlying, count(DISTINCT symbol) AS series, unnest(quoting_figures(q)),
    ratio(count(*) FILTER (passed), count(passed)) AS passed_share
FROM series_obligations q
JOIN parties USING (date, venue, mpid)
GROUP BY party, underlying
ORDER BY party, underlying;
