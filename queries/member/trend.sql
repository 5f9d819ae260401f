-- Each member's headline figures day by day, from 20 recorded days before those reported.
SELECT unnest(party), headline, trade_date, earlier, t.value
FROM party_trends t
JOIN party_headlines USING (party, headline)
ORDER BY party, place, trade_date;
