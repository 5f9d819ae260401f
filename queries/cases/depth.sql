-- Each stretch of a chart in which the size shown at a price stayed the same: the 1,500 longest.
WITH sizes AS (
    SELECT panel, price, slice, sum(change) OVER level AS qty, lead(slice, 1, 600) OVER level AS next_slice
    FROM case_levels
    WHERE change <> 0
    WINDOW level AS (PARTITION BY panel, side, price ORDER BY slice)
)
SELECT panel, price, qty, from_ns + (slice + 1) * slice_ns AS starts_ns, least(from_ns + (next_slice + 1) * slice_ns, to_ns) AS ends_ns
FROM sizes JOIN case_panels USING (panel)
WHERE qty > 0 AND starts_ns < ends_ns
QUALIFY row_number() OVER (PARTITION BY panel ORDER BY next_slice - slice DESC, price, slice, qty) <= 1500
ORDER BY panel, price, slice, qty;
