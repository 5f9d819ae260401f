-- A market maker's quoting in each series, least two-sided first. A series has an exemption only if it never counted.
SELECT unnest(party), underlying, symbol, sum(open_ns) / 1e9 AS seconds_open, unnest(quoting_figures(q)),
    CASE WHEN count(exemption) = count(*) THEN min(exemption) END AS exemption
FROM series_obligations q
JOIN parties USING (date, venue, mpid)
GROUP BY party, underlying, symbol
ORDER BY party, sum(two_sided_ns) / nullif(sum(open_ns), 0), symbol;
