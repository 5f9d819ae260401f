-- Each member's headline figures, beside the median and range of its 20 earlier days and the median of its peers.
SELECT unnest(party), headline, label, unit, days, value, trailing_days, trailing_median, trailing_low, trailing_high, peer_median
FROM party_headlines
ORDER BY party, place;
