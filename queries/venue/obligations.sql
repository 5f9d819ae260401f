-- Whether each market maker met the continuous quoting obligation each day, misses first.
SELECT unnest(period), o.date AS trade_date, o.mpid AS member, complied, obliged_series, passed_series,
    ratio(passed_series, obliged_series) AS passed_share, required_series_percent
FROM obligations o
JOIN periods USING (date, venue)
ORDER BY period, complied, passed_share, trade_date, member;
