-- Shares by liquidity and by how they traded: displayed, hidden, at the national midpoint, at an opening or routed away.
WITH traded AS (
    SELECT party, liquidity, display, sum(fills) AS fills, sum(qty) AS qty, total(notional) AS notional, sum(setter_volume) AS setter_volume
    FROM daily_display
    JOIN parties USING (date, venue, mpid)
    GROUP BY ALL
),
whole AS (
    SELECT party, liquidity, display, sum(qty) AS venue_qty
    FROM (SELECT DISTINCT party FROM parties)
    JOIN (FROM daily_display ANTI JOIN daily_logs USING (date, venue)) d ON d.venue = party.venue AND d.date BETWEEN party.date AND party.to_date
    WHERE liquidity <> 'routed'
    GROUP BY ALL
)
SELECT unnest(party), liquidity, display, fills, qty, ratio(qty, sum(qty) OVER (PARTITION BY party)) AS own_share,
    ratio(qty, venue_qty) AS market_share, notional, setter_volume
FROM traded
LEFT JOIN whole USING (party, liquidity, display)
ORDER BY party, list_position(['maker', 'taker', 'auction', 'routed'], liquidity), display;
