-- Judges each pair and each report without one, and says why some are outside the comparison.

-- What each file can be expected to hold. The lake holds everything.
CREATE TABLE coverage AS
WITH protocols AS (SELECT copy, list(DISTINCT protocol ORDER BY protocol) AS protocols FROM sightings GROUP BY ALL),
told AS (
    SELECT r.copy, bool_and(r.native) AS native, bool_or(partner.entry = 'meo') AS shows_meo,
        list(DISTINCT partner.engine ORDER BY partner.engine) FILTER (partner.engine IS NOT NULL) AS engines
    FROM reports r
    LEFT JOIN (SELECT one AS n, other AS m FROM pairs UNION ALL SELECT other, one FROM pairs) p USING (n)
    LEFT JOIN reports partner ON partner.n = p.m
    GROUP BY ALL
)
SELECT copy, protocols, protocols <> ['meo'] AS amendments,
    CASE WHEN scope <> 'auto' THEN scope
        WHEN protocols = ['meo'] THEN 'meo'
        -- A live FXD port or a FIX session carries FIX orders alone. An export can carry all, which only its fills show.
        WHEN protocols = ['fix'] AND native AND NOT shows_meo THEN 'fix'
        ELSE 'all' END AS orders,
    -- A CTD or MEO port covers one engine.
    if(scope <> 'all' AND NOT list_contains(protocols, 'fix') AND len(engines) > 0, engines, NULL) AS engines
FROM protocols JOIN told USING (copy), request;

-- Two sessions can each have their own name for the member. That shows as pairs, none of which agree on it.
CREATE TABLE naming AS
SELECT coalesce(bool_and(a.mpid <> b.mpid), false) AS renamed
FROM pairs JOIN reports a ON a.n = one JOIN reports b ON b.n = other;

CREATE MACRO differ(a, b) AS coalesce(a <> b, false);
-- A capture that never lists a series knows it only by number.
CREATE MACRO named(symbol) AS if(symbol LIKE '#%', NULL, symbol);
CREATE MACRO new_york(ts) AS ts::TIMESTAMP AT TIME ZONE 'UTC' AT TIME ZONE 'America/New_York';
CREATE MACRO utc(local) AS local AT TIME ZONE 'America/New_York' AT TIME ZONE 'UTC';

CREATE TABLE compared AS
WITH joined AS (
    SELECT a, b, coalesce(a.n, b.n) AS n FROM pairs JOIN reports a ON a.n = one JOIN reports b ON b.n = other
    UNION ALL
    SELECT if(copy = 1, r, NULL), if(copy = 2, r, NULL), n
    FROM reports r WHERE n NOT IN (SELECT one FROM pairs UNION ALL SELECT other FROM pairs)
),
judged AS (
    SELECT n, a, b, coalesce(a, b) AS r, a.n IS NOT NULL AND b.n IS NOT NULL AS paired, renamed,
        -- Senders differ on what a bust repeats of its fill, and on which time an amendment bears.
        nullif(concat_ws(', ',
            if(a.action <> 'bust' AND b.action <> 'bust' AND differ(a.price, b.price), 'price', NULL),
            if(a.action <> 'bust' AND b.action <> 'bust' AND differ(a.qty, b.qty), 'size', NULL),
            if(differ(a.side, b.side), 'side', NULL),
            if(differ(named(a.symbol), named(b.symbol)), 'symbol', NULL),
            if(NOT renamed AND differ(a.mpid, b.mpid), 'member', NULL),
            if(differ(a.action, b.action), 'action', NULL),
            if(differ(a.currency, b.currency), 'currency', NULL),
            if(a.action = 'trade' AND differ(a.liquidity, b.liquidity), 'liquidity', NULL),
            if(a.action = 'trade' AND abs(epoch_ns(a.ts) - epoch_ns(b.ts)) > tolerance_ns, 'time', NULL),
            if(differ(a.exec, b.exec), 'ExecID', NULL),
            if(differ(a.trade, b.trade), 'trade id', NULL),
            if(a.action <> 'trade' AND (a.native AND b.native) IS NOT true AND differ(a.fill, b.fill), 'fill amended', NULL)), '') AS differs
    FROM joined, request, naming
)
SELECT n, a.n AS one, b.n AS other, r.copy, r.date, r.ts, r.action, coalesce(r.mpid, b.mpid) AS mpid, differs,
    CASE WHEN paired THEN if(differs IS NULL, 'agreed', 'mismatched')
        WHEN r.repeats IS NOT NULL THEN 'duplicated'
        WHEN r.copy = 1 THEN 'extra' ELSE 'missing' END AS verdict,
    CASE WHEN r.date NOT IN (FROM days) THEN 'day'
        WHEN r.mpid NOT IN (FROM parties_compared) AND coalesce(b.mpid NOT IN (FROM parties_compared), NOT renamed OR r.copy = 2) THEN 'member'
        WHEN r.ts < starts OR r.ts >= ends THEN 'hours'
        WHEN scope IN ('fix', 'meo') AND coalesce(r.entry, b.entry) <> scope THEN coalesce(r.entry, b.entry)
        WHEN paired OR r.repeats IS NOT NULL THEN NULL
        WHEN c.orders <> 'all' AND r.entry <> c.orders THEN r.entry
        WHEN NOT list_contains(c.engines, r.engine) THEN 'engine'
        WHEN NOT c.amendments AND r.action <> 'trade' THEN 'amendment' END AS left_out
FROM judged CROSS JOIN request
LEFT JOIN (SELECT date AS day, utc(date + from_time) AS starts, utc(date + to_time) AS ends FROM days, request) ON day = r.date
LEFT JOIN coverage c ON c.copy <> r.copy;

-- What each copy books of those compared. What one does not state, it takes from the other.
CREATE VIEW booked AS
WITH sides AS (
    SELECT n, verdict, mpid, one AS own, other FROM compared WHERE left_out IS NULL
    UNION ALL
    SELECT n, verdict, mpid, other, one FROM compared WHERE left_out IS NULL
),
terms AS (SELECT date, symbol, arg_max(multiplier, copy) AS multiplier, min(currency) AS currency, count(DISTINCT currency) AS currencies FROM reports GROUP BY ALL),
filled AS (
    SELECT s.n, verdict, r.copy, r.date, r.action,
        if((FROM naming), s.mpid, coalesce(r.mpid, partner.mpid)) AS mpid,
        coalesce(named(r.symbol), partner.symbol, r.symbol) AS symbol,
        coalesce(r.side, partner.side) AS side, coalesce(r.currency, partner.currency) AS stated,
        coalesce(r.bought, partner.bought) AS bought, coalesce(r.paid, partner.paid) AS paid
    FROM sides s JOIN reports r ON r.n = own LEFT JOIN reports partner ON partner.n = other
)
SELECT f.* EXCLUDE (stated, paid), coalesce(stated, if(currencies = 1, currency, NULL)) AS currency, -paid * multiplier AS cash
FROM filled f LEFT JOIN terms USING (date, symbol);

CREATE MACRO versus(field, one, other, differs) AS
    if(list_contains(string_split(differs, ', '), field), concat(field, ' ', one, ' against ', other), NULL);
CREATE MACRO quoted(price) AS regexp_replace(price::VARCHAR, '0{1,4}$', '');
