package daily

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/market"
)

// Parties returns the views to swap in so that queries treat a range of dates
// as one period. Every MPID is a party, and so is each firm that meets an SQL condition.
func Parties(from, to market.Date, firms string) map[string]string {
	return map[string]string{
		"periods": fmt.Sprintf(`
			SELECT date, venue, {date: min(date) OVER days, to_date: max(date) OVER days, venue: venue} AS period
			FROM (SELECT DISTINCT date, venue FROM sessions WHERE date BETWEEN '%s' AND '%s')
			WINDOW days AS (PARTITION BY venue)`, from, to),
		"parties": fmt.Sprintf(`
			WITH present AS (
				SELECT date, venue, mpid, firm,
					min(date) OVER (PARTITION BY venue) AS first_date, max(date) OVER (PARTITION BY venue) AS last_date
				FROM members
				WHERE date BETWEEN '%s' AND '%s'
			)
			SELECT date, venue, mpid, {date: first_date, to_date: last_date, venue: venue, firm: firm, mpid: if(whole, NULL, mpid)} AS party
			FROM present, (VALUES (false), (true)) kinds(whole)
			WHERE NOT whole OR %s`, from, to, firms),
	}
}
