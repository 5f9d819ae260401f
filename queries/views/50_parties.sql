-- One row per MPID's day and party that it is reported under. Here a party is that day of that MPID.
-- A report for a firm or for several days swaps this view for its own, so each query in member/ is written once.
CREATE OR REPLACE VIEW parties AS
SELECT date, venue, mpid, {date: date, to_date: date, venue: venue, firm: firm, mpid: mpid} AS party
FROM members;
