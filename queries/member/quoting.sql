-- A market maker's time two-sided and at the NBBO, its width and size, and why it was out of the market.
SELECT unnest(party), count(DISTINCT symbol) AS series, unnest(quoting_figures(q))
FROM series_obligations q
JOIN parties USING (date, venue, mpid)
GROUP BY party
ORDER BY party;
