// Package report writes the member, ARM and venue reports of a day or a range
// of days. Each is one self-contained HTML page, with the same figures beside
// it as JSON, XLSX and CSV:
//
//	index.html
//	PERIOD/VENUE/index.html     PERIOD is DATE, or FIRST_LAST
//	PERIOD/VENUE/member/MPID/report.html, report.json, report.xlsx, summary.csv, ...
//	PERIOD/VENUE/firm/FIRM/...
//	PERIOD/VENUE/venue/...
//	DATE/VENUE/arm/MPID/...     and arm/ itself, for all MPIDs
//
// An MPID's or firm's folder says nothing of any other member, so it can be
// sent as it is. All figures come from package queries; this package only presents them.
package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Kind names a report.
type Kind string

// The reports.
const (
	Member Kind = "member"
	ARM    Kind = "arm"
	Venue  Kind = "venue"
)

// DefaultMemory is the limit on memory if Options give none.
const DefaultMemory = 4 << 30

// Options say what to write, and where.
type Options struct {
	Kinds []Kind
	// From and To are the first and last dates, where zero sets no bound. Member
	// and venue reports cover them as one period, and ARM reports day by day.
	From, To market.Date
	// MPID picks one member, and Firm a firm's roll-up and its MPIDs. With
	// neither, every MPID has a report, and so has every firm with several.
	MPID, Firm string
	Dir        string
	Memory     int64 // bytes to stay within, by spilling to the temporary folder
	// Progress, if set, is told what fraction of a period's reports is done.
	Progress func(fraction float64)
}

// Page is a report that was written.
type Page struct {
	Kind         Kind
	Date, ToDate market.Date
	Venue        string
	Firm         string // empty for a page about the whole venue
	MPID         string // empty for that, and for a firm's
	Path         string
}

// Write writes each venue's reports, then the indexes. The snapshot should hold
// the days before o.From too, for fee tiers and trailing figures.
func Write(ctx context.Context, snapshot *lake.Snapshot, o Options) (pages []Page, err error) {
	o.Memory = cmp.Or(o.Memory, DefaultMemory)
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	runs := plan(snapshot, o)
	if len(runs) == 0 && len(plan(snapshot, Options{Kinds: []Kind{Venue}, From: o.From, To: o.To})) > 0 {
		return nil, errors.New("ARM protects options, and these days have only stocks; `nacre report member` shows their risk checks")
	} else if len(runs) == 0 {
		return nil, errors.New("the lake has no day in that range")
	}
	if runs, err = choose(ctx, runs, o); err != nil {
		return nil, err
	}
	for _, r := range runs {
		if err := r.write(ctx); err != nil {
			return nil, err
		}
		pages = append(pages, r.pages...)
	}
	if len(pages) == 0 {
		return nil, errors.New("ARM covered no such member on this day, or the data does not record it, as a FIX log does not; try `nacre report member`")
	}
	return pages, page.WriteIndex(o.Dir)
}

// plan makes a run of each venue's period, and one of each day for ARM.
func plan(snapshot *lake.Snapshot, o Options) (runs []*run) {
	spanning := slices.DeleteFunc(slices.Clone(o.Kinds), func(k Kind) bool { return k == ARM })
	byVenue := map[string]*run{}
	for _, day := range daily.Days(snapshot) {
		s := day.Streams[0]
		if s.Date < o.From || o.To != 0 && s.Date > o.To {
			continue
		}
		if len(spanning) > 0 {
			if byVenue[s.Venue] == nil {
				byVenue[s.Venue] = newRun(snapshot, s.Stream, o, spanning...)
				runs = append(runs, byVenue[s.Venue])
			}
			byVenue[s.Venue].To = s.Date
		}
		if slices.Contains(o.Kinds, ARM) && s.Venue != market.PearlEquities {
			runs = append(runs, newRun(day, s.Stream, o, ARM))
		}
	}
	return runs
}

// choose drops the runs that have nobody to report on, before any costly work.
func choose(ctx context.Context, runs []*run, o Options) (kept []*run, err error) {
	var mpids, firms []string
	for _, r := range runs {
		members, err := r.members(ctx)
		if err != nil {
			return nil, err
		}
		for _, m := range members {
			mpids, firms = append(mpids, m.mpid), append(firms, m.firm)
		}
		if r.choose(members); len(r.chosen) > 0 || slices.Contains(r.Kinds, Venue) {
			kept = append(kept, r)
		}
	}
	list := func(names []string) string {
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(names))), ", ")
	}
	when := "on this day"
	if o.From != o.To {
		when = "on these days"
	}
	switch {
	case len(kept) > 0:
		return kept, nil
	case len(mpids) == 0:
		return nil, errors.New("this day's data names no members, as is usual for imported market data; try `nacre report venue`")
	case o.MPID != "":
		return nil, fmt.Errorf("there is no MPID %q %s; there are %s", o.MPID, when, list(mpids))
	}
	return nil, fmt.Errorf("there is no firm %q %s; there are %s", o.Firm, when, list(firms))
}
