-- Whether each MPID met the continuous quoting obligation each day, misses first.
SELECT unnest(party), o.date AS trade_date, o.mpid AS member, complied, basis, obliged_series, exempt_series, passed_series,
    ratio(passed_series, obliged_series) AS passed_share, required_series_percent, required_time_percent
FROM obligations o
JOIN parties USING (date, venue, mpid)
ORDER BY party, complied, trade_date, member;
