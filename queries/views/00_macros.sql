-- Small rules that several queries share.

-- A market that is one-sided or crossed has no midpoint. Seven decimals keep it exact.
CREATE OR REPLACE MACRO midpoint(bid, ask) AS CASE WHEN bid <= ask THEN (bid::DECIMAL(38,6) + ask) * 0.5 END;

CREATE OR REPLACE MACRO ratio(part, whole) AS round(part / nullif(whole, 0), 6);

-- The average of the values that are known, weighted by size.
CREATE OR REPLACE MACRO weighted(value, size) AS ratio(sum(value * size), sum(size) FILTER (value IS NOT NULL));

-- A total is unknown if any part of it is.
CREATE OR REPLACE MACRO total(value) AS CASE WHEN count(value) = count(*) THEN sum(value) END;

-- What names no currency is taken to be in dollars.
CREATE OR REPLACE MACRO paid_in(currency) AS coalesce(currency, 'USD');

-- The currency of some rows, or `mixed`. A total over mixed currencies is unknown.
CREATE OR REPLACE MACRO currency_of(currency) AS if(min(currency) <> max(currency), 'mixed', min(currency));
CREATE OR REPLACE MACRO unmixed(figure, currency) AS CASE WHEN currency_of(currency) IS DISTINCT FROM 'mixed' THEN figure END;

-- For figures that are compared between days and members, and so are kept in dollars alone.
CREATE OR REPLACE MACRO in_dollars(amount, currency) AS CASE WHEN currency = 'USD' THEN amount END;

-- The size that traded with one kind of liquidity, which is unknown if any fill does not say.
CREATE OR REPLACE MACRO volume_as(kind, liquidity, qty) AS total((liquidity = kind)::INT * qty);

-- Whether an order is one that ARM counts and purges.
CREATE OR REPLACE MACRO under_arm(tif, entry, instructions) AS
    tif <> 'ioc' AND entry <> 'fix' AND coalesce(instructions, '') NOT LIKE '%iso%';

-- The start of the period that holds a time. Integers, because casting to TIMESTAMP rounds.
CREATE OR REPLACE MACRO bucket(ts, minutes) AS make_timestamp_ns(epoch_ns(ts) - epoch_ns(ts) % (minutes * 60000000000));

CREATE OR REPLACE MACRO seconds_between(earlier, later) AS (epoch_ns(later) - epoch_ns(earlier)) / 1e9;

-- Whether a venue's members are reported on as traders of stocks.
CREATE OR REPLACE MACRO for_stocks(venue) AS venue = 'pearl-equities';

-- A market that is locked has only one price, so nothing trades between its sides.
CREATE OR REPLACE MACRO at_midpoint(price, nbb, nbo) AS coalesce(nbb < nbo AND price + price = nbb + nbo, false);

-- How a fill with a liquidity code came about. Each has one of these, so they add up.
CREATE OR REPLACE MACRO display_of(liquidity_code, liquidity, hidden, price, nbb, nbo) AS CASE
    WHEN liquidity_code IS NULL THEN NULL
    WHEN liquidity IN ('auction', 'routed') THEN liquidity
    WHEN at_midpoint(price, nbb, nbo) THEN 'midpoint'
    WHEN hidden THEN 'hidden'
    WHEN NOT hidden THEN 'displayed' END;
