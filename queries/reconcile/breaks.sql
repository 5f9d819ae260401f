-- One row per break, in order of kind and time. `position` and `cash` are what the first copy books, less what the second does.
WITH effects AS (
    SELECT n, total(if(copy = 1, bought, -bought))::BIGINT AS position, total(if(copy = 1, cash, -cash)) AS cash, min(currency) AS currency,
        count(DISTINCT (mpid, symbol, currency)) = 1 AS like_for_like
    FROM booked WHERE verdict <> 'agreed' GROUP BY ALL
),
spans AS (SELECT copy, date, min(ts) AS first_ts, max(ts) AS last_ts FROM reports GROUP BY ALL),
found AS (
    SELECT c.*, a, b, if(one IS NULL, b, a) AS r
    FROM compared c LEFT JOIN reports a ON a.n = one LEFT JOIN reports b ON b.n = other
    WHERE verdict <> 'agreed' AND left_out IS NULL
)
SELECT verdict AS "break", if(f.action = 'trade', 'fill', f.action) AS report, f.date, f.ts, f.mpid, r.symbol, r.side,
    r.exec AS exec_id, r.trade AS trade_id, r."order" AS order_id, r.client_ref, a.qty, a.price, b.qty AS other_qty, b.price AS other_price, differs,
    if(like_for_like, position, NULL) AS position, if(like_for_like, cash, NULL) AS cash, e.currency,
    a.file, a.line, b.file AS other_file, b.line AS other_line,
    CASE verdict
        WHEN 'mismatched' THEN concat_ws('; ',
            versus('price', quoted(a.price), quoted(b.price), differs),
            versus('size', a.qty, b.qty, differs), versus('side', a.side, b.side, differs), versus('symbol', a.symbol, b.symbol, differs),
            versus('member', a.mpid, b.mpid, differs), versus('action', a.action, b.action, differs),
            versus('currency', a.currency, b.currency, differs), versus('liquidity', a.liquidity, b.liquidity, differs),
            versus('time', strftime(new_york(a.ts), '%H:%M:%S.%g'), strftime(new_york(b.ts), '%H:%M:%S.%g'), differs),
            versus('ExecID', a.exec, b.exec, differs), versus('trade id', a.trade, b.trade, differs), versus('fill amended', a.fill, b.fill, differs))
        WHEN 'duplicated' THEN concat(
            if(f.copy = 2, 'in ' || other_name || ', ', ''),
            CASE r.repeats WHEN 'same' THEN 'repeats ' WHEN 'altered' THEN 'has other terms under the ExecID of ' ELSE 'repeats ExecID ' || r.fill || ' of ' END,
            if(r.first_file IN (FROM captures), 'frame ', 'line '), r.first_line, if(r.first_file <> r.file, ' of ' || r.first_file, ''),
            CASE r.repeats WHEN 'same' THEN ', and is not flagged as a resend' WHEN 'renamed' THEN ' under a new ExecID' END)
        ELSE concat_ws('; ',
            'not in ' || if(f.copy = 1, other_name, name) || CASE
                WHEN s.copy IS NULL THEN ', which has nothing of that day'
                WHEN f.ts > s.last_ts + INTERVAL 1 SECOND THEN ', which ends earlier'
                WHEN f.ts < s.first_ts - INTERVAL 1 SECOND THEN ', which starts later' ELSE '' END,
            if(f.action <> 'trade', 'amends ExecID ' || r.fill, NULL))
    END AS detail
FROM found f CROSS JOIN request
JOIN effects e USING (n)
LEFT JOIN spans s ON s.copy <> f.copy AND s.date = f.date
ORDER BY list_position(['missing', 'extra', 'duplicated', 'mismatched'], verdict), f.date, f.ts, r.exec, r.line
