-- How long each date's venues were open, for turning a firm's count of orders into its ordinary rate.
-- Less than an hour is too little to tell a habit by.
CREATE OR REPLACE VIEW day_lengths AS
SELECT date, greatest(seconds_between(min(opens), max(closes)), 3600) AS open_s FROM sessions GROUP BY ALL;

-- The chance that something which happens so many times a day, evenly, falls in a given window.
CREATE OR REPLACE MACRO chance_within(window_s, times, open_s) AS 1 - exp(-times / open_s * window_s);
