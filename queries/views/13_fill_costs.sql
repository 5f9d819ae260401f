-- One row per fill, with its notional, its fee in the first tier and the spread it paid or earned.
CREATE OR REPLACE VIEW fill_costs AS
SELECT f.*, p.multiplier, p.penny, f.liquidity IS NOT DISTINCT FROM 'routed' AS routed,
    if(f.side = 'buy', 1, -1) AS direction,
    f.price::DECIMAL(38,6) * f.qty * p.multiplier AS notional,
    r.fee_rate, fill_fee(r.fee_rate, f.qty) AS fee,
    -- A taker is measured against the market when its order arrived, as in Rule 605.
    CASE WHEN f.liquidity = 'taker' THEN 2 * direction * (f.price - midpoint(f.receipt_nbb, f.receipt_nbo)) END AS effective_spread,
    CASE WHEN effective_spread IS NOT NULL THEN f.receipt_nbo - f.receipt_nbb END AS quoted_spread,
    -- A maker's order may be old, so it is measured against the market at the trade.
    CASE WHEN f.liquidity = 'maker' THEN 2 * direction * (midpoint(f.nbb, f.nbo) - f.price) END AS earned_spread
FROM fills f
LEFT JOIN (SELECT date, venue, symbol, multiplier, ticks <> 'nickel_dime' AS penny FROM instruments) p USING (date, venue, symbol)
LEFT JOIN (FROM tier_rates WHERE tier = 1) r
    ON r.date = f.date AND r.venue = f.venue AND r.origin = f.origin AND r.penny = p.penny AND r.liquidity = f.liquidity;
