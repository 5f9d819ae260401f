-- Each MPID's net position in each stock traded on this venue, from flat, with its mark and profit. The largest gain or loss is first.
SELECT unnest(party), * EXCLUDE (party, underlying, currency) RENAME (premium_paid AS paid, premium_received AS received)
FROM party_positions
WHERE for_stocks(party.venue)
ORDER BY party, abs(gross_pnl) DESC, symbol, member;
