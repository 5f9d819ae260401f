-- Figures as a sentence gives them.

CREATE OR REPLACE MACRO say(unit, n) AS if(n < 0, '−', '') || CASE unit
    WHEN 'money' THEN format('${:,.2f}', abs(round(n, 2))::DOUBLE)
    WHEN 'cents' THEN format('{:,.2f}¢', round(abs(n::DOUBLE) * 100, 2))
    WHEN 'percent' THEN format('{:,.1f}%', round(abs(n::DOUBLE) * 100, 1))
    ELSE regexp_replace(format('{:,.1f}', round(abs(n::DOUBLE), 1)), '\.0$', '') END;

CREATE OR REPLACE MACRO say_count(n, one, many) AS say('count', n) || ' ' || if(n = 1, one, many);

CREATE OR REPLACE MACRO say_times(n) AS CASE n WHEN 1 THEN 'once' WHEN 2 THEN 'twice' ELSE say('count', n) || ' times' END;

CREATE OR REPLACE MACRO say_duration(seconds) AS CASE
    WHEN seconds < 0.001 THEN say('count', round(seconds * 1e6)) || ' µs'
    WHEN seconds < 1 THEN say('count', seconds * 1e3) || ' ms'
    WHEN seconds < 120 THEN say('count', seconds) || ' s'
    ELSE say('count', seconds / 60) || ' min' END;
