-- Volume in each quarter of an hour that had any. Several days are laid over the first, by New York's clock.
WITH overlaid AS (
    SELECT party, liquidity, qty,
        timezone('UTC', timezone('America/New_York', party.date + timezone('America/New_York', timezone('UTC', starts::TIMESTAMP))::TIME)) AS starts
    FROM daily_timeline
    JOIN parties USING (date, venue, mpid)
)
SELECT unnest(party), starts,
    sum(if(liquidity = 'maker', qty, 0)) AS maker_volume, sum(if(liquidity = 'taker', qty, 0)) AS taker_volume,
    sum(if(liquidity = 'auction', qty, 0)) AS auction_volume, sum(if(liquidity = 'routed', qty, 0)) AS routed_volume,
    sum(if(liquidity IS NULL, qty, 0)) AS unstated_volume
FROM overlaid
GROUP BY party, starts
ORDER BY party, starts;
