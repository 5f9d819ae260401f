-- Each MPID's net position in each series traded on this venue, from flat, with its mark and profit. The largest gain or loss in each currency is first.
SELECT unnest(party), * EXCLUDE (party)
FROM party_positions
ORDER BY party, currency, abs(gross_pnl) DESC, symbol, member;
