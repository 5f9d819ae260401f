-- Each member's day in each copy: its reports, and the size that stands after busts and corrections, with duplicates booked.
SELECT date, mpid,
    count(*) FILTER (copy = 1) AS reports, count(*) FILTER (copy = 2) AS other_reports,
    coalesce(sum(b.bought) FILTER (copy = 1 AND side = 'buy'), 0) AS bought, coalesce(sum(b.bought) FILTER (copy = 2 AND side = 'buy'), 0) AS other_bought,
    coalesce(-sum(b.bought) FILTER (copy = 1 AND side = 'sell'), 0) AS sold, coalesce(-sum(b.bought) FILTER (copy = 2 AND side = 'sell'), 0) AS other_sold,
    count(DISTINCT n) FILTER (verdict <> 'agreed') AS breaks
FROM booked b
GROUP BY ALL ORDER BY ALL
