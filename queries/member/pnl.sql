-- Marked profit and loss by underlying, and on the row with none, in all, for each currency.
SELECT unnest(party), underlying,
    sum(if(mark_basis = 'intrinsic', 0, greatest(position, 0))) AS long_qty, sum(if(mark_basis = 'intrinsic', 0, greatest(-position, 0))) AS short_qty,
    count(*) FILTER (position <> 0 AND mark_basis <> 'intrinsic' AND (mark_basis <> 'midpoint' OR mark_date < party.to_date)) AS fallback_marks,
    total(realized_pnl) AS realized_pnl, total(unrealized_pnl) AS unrealized_pnl,
    total(trading_pnl) AS trading_pnl, total(holding_pnl) AS holding_pnl, total(overnight_pnl) AS overnight_pnl,
    total(gross_pnl) AS gross_pnl, total(venue_fees) AS venue_fees, total(net_pnl) AS net_pnl, currency
FROM party_positions
GROUP BY party, currency, ROLLUP (underlying)
ORDER BY party, grouping(underlying) DESC, currency, net_pnl DESC, underlying;
