-- Rules that execution quality and missed liquidity share.

-- How far apart two messages can be and still have been in one race: 10 ms.
CREATE OR REPLACE MACRO race_ns() AS 10000000;

-- Slices of time are longer than a race, so joining on the two that a window can touch finds all that it holds.
CREATE OR REPLACE MACRO race_slice(ns) AS ns >> 24;
CREATE OR REPLACE MACRO race_slices(from_ns) AS range(race_slice(from_ns), race_slice(from_ns + race_ns()) + 1);

CREATE OR REPLACE MACRO entered_as_quote(entry) AS coalesce(entry IN ('auto_replace', 'quote', 'equote'), false);
