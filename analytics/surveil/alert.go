package surveil

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Alert is the episodes of one pattern, firm, other firm and underlying that lie close together.
type Alert struct {
	ID      string `json:"id"`
	Pattern string `json:"pattern"`
	Kind    string `json:"kind"`
	// The strongest episode gives the venue, MPIDs, score and explanation. The times
	// span all of them, the symbol is empty if they differ, and Events is left empty.
	Episode
	Episodes   []Episode   `json:"episodes"` // in time order
	Thresholds []Threshold `json:"thresholds"`
	// Stale is set on a stored alert whose pattern has failed since it was raised.
	Stale bool `json:"stale,omitempty"`

	Date    market.Date   `json:"-"`
	History []Disposition `json:"-"` // oldest first; a Store fills it
	Page    string        `json:"-"` // the path of its case page, once that is written
}

// Evidence returns the events of all the episodes, each once.
func (a *Alert) Evidence() (events []Event) {
	seen := map[Event]bool{}
	for _, episode := range a.Episodes {
		for _, e := range episode.Events {
			if !seen[e] {
				seen[e], events = true, append(events, e)
			}
		}
	}
	return events
}

// Involves reports whether any episode names a firm or an MPID, on either side.
func (a *Alert) Involves(firm, mpid string) bool {
	either := func(want, one, other string) bool {
		return want == "" || strings.EqualFold(want, one) || strings.EqualFold(want, other)
	}
	return slices.ContainsFunc(a.Episodes, func(e Episode) bool {
		return either(firm, e.Firm, e.OtherFirm) && either(mpid, e.MPID, e.OtherMPID)
	})
}

// Rank sorts alerts by score, then by how often the act was repeated, then by time.
func Rank(alerts []*Alert) {
	slices.SortFunc(alerts, func(a, b *Alert) int {
		return cmp.Or(b.Score-a.Score, len(b.Episodes)-len(a.Episodes), a.Starts.Compare(b.Starts), cmp.Compare(a.ID, b.ID))
	})
}

// subject is whom and what an episode is about. A source may give MPIDs and no firms.
func (e *Episode) subject() string {
	return cmp.Or(e.Firm, e.MPID) + "\x00" + cmp.Or(e.OtherFirm, e.OtherMPID) + "\x00" + e.Underlying
}

func merge(date market.Date, p *Pattern, episodes []Episode) (alerts []*Alert) {
	seconds, _ := strconv.ParseFloat(p.threshold(mergeWithin).Value, 64) // checkValue has seen it
	within := time.Duration(min(seconds, 1e6) * float64(time.Second))
	// DuckDB returns rows in any order, and the ids must not depend on it.
	slices.SortFunc(episodes, func(a, b Episode) int {
		if c := cmp.Or(cmp.Compare(a.subject(), b.subject()), a.Starts.Compare(b.Starts), a.Ends.Compare(b.Ends)); c != 0 {
			return c
		}
		return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b))
	})
	var a *Alert
	for _, e := range episodes {
		if a == nil || a.subject() != e.subject() || e.Starts.Sub(a.Ends) > within {
			// Later episodes leave the id alone, so it holds as a day grows.
			digest := sha256.Sum256(fmt.Appendf(nil, "%s\x00%s\x00%d", p.Name, e.subject(), e.Starts.UnixNano()))
			id := fmt.Sprintf("%s-%x", date.UTC().Format(idDate), digest[:5])
			a = &Alert{ID: id, Pattern: p.Name, Kind: p.Kind, Episode: e, Thresholds: p.Thresholds, Date: date}
			a.Events, alerts = nil, append(alerts, a)
		}
		if e.Score > a.Score {
			a.Venue, a.MPID, a.OtherMPID, a.Score, a.Explanation = e.Venue, e.MPID, e.OtherMPID, e.Score, e.Explanation
		}
		if e.Ends.After(a.Ends) {
			a.Ends = e.Ends
		}
		if e.Symbol != a.Symbol {
			a.Symbol = ""
		}
		a.Episodes = append(a.Episodes, e)
	}
	return alerts
}

// An id opens with its date, which says where the alert is stored.
const idDate = "20060102"
