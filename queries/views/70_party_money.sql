-- Steps that several of the member queries share. Each follows `parties`.

-- One row per party, class, origin, liquidity and currency.
CREATE OR REPLACE VIEW party_volume AS
WITH costs AS (SELECT date, venue, mpid, underlying, origin, liquidity, currency, total(net_fees) AS net_fees FROM fee_lines GROUP BY ALL)
SELECT party, v.underlying, v.origin, v.liquidity, v.currency, routed, sum(fills) AS fills, sum(qty) AS qty,
    total(notional) AS notional, total(net_fees) AS net_fees
FROM daily_volume v
JOIN parties USING (date, venue, mpid)
JOIN costs c ON c.date = v.date AND c.venue = v.venue AND c.mpid = v.mpid AND c.currency = v.currency
    AND (c.underlying, c.origin, c.liquidity) IS NOT DISTINCT FROM (v.underlying, v.origin, v.liquidity)
GROUP BY ALL;

-- One row per party, class, origin and liquidity: all members' volume over the party's period. A log does not have that.
CREATE OR REPLACE VIEW venue_volume AS
SELECT party, underlying, origin, liquidity, sum(qty) AS venue_qty
FROM (SELECT DISTINCT party FROM parties)
JOIN (
    SELECT date, venue, underlying, origin, liquidity, sum(qty) AS qty FROM daily_volume ANTI JOIN daily_logs USING (date, venue) WHERE NOT routed GROUP BY ALL
) v ON v.venue = party.venue AND v.date BETWEEN party.date AND party.to_date
GROUP BY ALL;

-- One row per party, month and MPID: its last day of that month in the party.
CREATE OR REPLACE VIEW party_months AS
SELECT party, m.*
FROM member_tiers m
JOIN parties USING (date, venue, mpid)
QUALIFY m.date = max(m.date) OVER (PARTITION BY party, month, mpid);

-- amount × part ÷ whole to the nearest cent, in integers because dividing decimals gives a float.
CREATE OR REPLACE MACRO share_of(amount, part, whole) AS
    (sign(amount) * ((abs(amount * 1000000)::HUGEINT * part + whole * 5000) // (whole * 10000)))::DECIMAL(36,0) * 0.01;

-- One row per party, MPID, series and currency: the position from flat at the start of the party's period, and its profit before fees.
CREATE OR REPLACE VIEW party_positions AS
WITH held AS (
    SELECT party, mpid AS member, underlying, symbol, currency, max(multiplier) AS multiplier,
        max(expiry) AS expiry, max(strike) AS strike, max(put_call) AS put_call,
        sum(bought) AS bought, sum(sold) AS sold, total(premium_paid) AS premium_paid, total(premium_received) AS premium_received,
        total(trading_pnl) AS trading_pnl,
        total(premium_received - premium_paid + mark::DECIMAL(38,7) * (bought - sold) * multiplier) AS by_closes
    FROM daily_positions
    JOIN parties USING (date, venue, mpid)
    LEFT JOIN daily_marks USING (date, venue, symbol, currency)
    GROUP BY ALL
),
-- A series settles on its expiry even if the venue no longer lists it that day.
valued AS (
    SELECT h.*, if(c.stock IS NULL, m.mark, intrinsic(put_call, strike, c.stock)) AS mark,
        if(c.stock IS NULL, m.mark_basis, 'intrinsic') AS mark_basis, coalesce(c.date, m.date) AS mark_date
    FROM held h
    ASOF LEFT JOIN daily_marks m ON m.venue = party.venue AND m.symbol = h.symbol AND m.currency = h.currency AND m.date <= party.to_date
    LEFT JOIN daily_closes c ON c.venue = party.venue AND c.underlying = h.underlying AND c.date = expiry AND c.date <= party.to_date
),
marked AS (
    SELECT *, bought - sold AS position, mark::DECIMAL(38,7) * position * multiplier AS market_value,
        premium_received - premium_paid + market_value AS gross_pnl
    FROM valued
),
split AS (
    SELECT *,
        -- The contracts both bought and sold, at the average price of each side. Expiry closes the rest.
        CASE
            WHEN position = 0 OR mark_basis = 'intrinsic' THEN gross_pnl
            WHEN position > 0 THEN premium_received - share_of(premium_paid, sold, bought)
            ELSE share_of(premium_received, bought, sold) - premium_paid
        END AS realized_pnl
    FROM marked
),
costs AS (
    SELECT party, mpid AS member, symbol, currency, total(charged(fee, liquidity, scheduled)) AS venue_fees
    FROM priced_trades
    JOIN parties USING (date, venue, mpid)
    WHERE NOT routed
    GROUP BY ALL
)
SELECT party, member, underlying, symbol, bought, sold, position, premium_paid, premium_received, mark, mark_basis, mark_date, market_value,
    realized_pnl, gross_pnl - realized_pnl AS unrealized_pnl,
    trading_pnl, by_closes - trading_pnl AS holding_pnl, gross_pnl - by_closes AS overnight_pnl,
    gross_pnl, venue_fees, gross_pnl - venue_fees AS net_pnl, currency
FROM split
JOIN costs USING (party, member, symbol, currency);
