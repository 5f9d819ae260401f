-- The quote as each chart begins, and the last one in each slice of it.
SELECT panel, greatest(max(epoch_ns(ts)), any_value(from_ns)) AS ns,
    arg_max_null(bid, seq) AS bid, arg_max_null(ask, seq) AS ask, arg_max_null(nbb, seq) AS nbb, arg_max_null(nbo, seq) AS nbo
FROM bbo b JOIN case_panels p ON b.venue = p.venue AND b.engine = p.engine AND b.symbol = p.symbol AND epoch_ns(ts) <= to_ns
GROUP BY panel, if(epoch_ns(ts) < from_ns, -1, (epoch_ns(ts) - from_ns) // slice_ns)
ORDER BY panel, max(seq);
