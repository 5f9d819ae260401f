package listings

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// asOf gathers what the rows say about the day of their prices.
type asOf struct {
	stated, lastTrade market.Date
	// The range of days implied by expiry less time to maturity.
	earliest, latest market.Date
}

func (r *reader) readAsOf(expiry market.Date) {
	a := &r.asOf
	a.stated = max(a.stated, r.optionalDay(asOfField))
	a.lastTrade = max(a.lastTrade, r.optionalDay(lastTradeField))
	if cell := r.cell(yearsLeftField); !isBlank(cell) {
		text, _ := r.rows.Decimal(cell)
		years, err := strconv.ParseFloat(text, 64)
		if err != nil || math.Abs(years) > yearsLeftMax {
			r.note(r.name(yearsLeftField) + " is not a number of years, so it is passed over")
			return
		}
		day := expiry - market.Date(math.Round(years*365))
		a.earliest, a.latest = min(cmp.Or(a.earliest, day), day), max(a.latest, day)
	}
}

// No listed option runs this long, so a larger number is in some other unit.
const yearsLeftMax = 20

func (a *asOf) apply(l *Listings) {
	implied := a.latest
	// A day's difference is rounding, or a morning expiry beside an afternoon one.
	if a.stated == 0 && a.latest-a.earliest > 1 {
		l.Notes = append(l.Notes, "the times to maturity imply days from "+a.earliest.String()+" to "+a.latest.String()+", so they are passed over")
		implied = 0
	}
	// An idle chain's last trade can be days old, so it is the weakest evidence.
	l.AsOf = cmp.Or(a.stated, implied, a.lastTrade)
}

var zonedLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05 UTC"}

// optionalDay reads a moment as a New York day, and a date as it is written.
func (r *reader) optionalDay(f field) market.Date {
	cell := r.cell(f)
	if isBlank(cell) {
		return 0
	}
	day, err := r.moment(cell)
	if err != nil || !plausible(day) {
		r.note(r.name(f) + " is unreadable or ambiguous, so it is passed over; write it as YYYY-MM-DD")
		return 0
	}
	return market.DateOf(day)
}

func (r *reader) moment(cell string) (time.Time, error) {
	if day, err := time.Parse(time.DateOnly, cell); err == nil {
		return day, nil // by far the fastest way
	}
	for _, layout := range zonedLayouts {
		if t, err := time.Parse(layout, strings.Replace(cell, " ", "T", 1)); err == nil {
			return t.In(market.NewYork), nil
		}
	}
	return r.rows.Date(cell)
}

// plausible applies the range of market.ParseDate.
func plausible(day time.Time) bool { return day.Year() >= 1980 && day.Year() <= 2099 }
