-- One row per venue's day and period that it is reported under. Here a period is that day.
-- A report for several days swaps this view for its own, as it does `parties`.
CREATE OR REPLACE VIEW periods AS
SELECT DISTINCT date, venue, {date: date, to_date: date, venue: venue} AS period
FROM sessions;
