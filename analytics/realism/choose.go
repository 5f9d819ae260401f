package realism

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/queries"
)

// importAside reads a LOBSTER file into a lake of its own, so that a report adds nothing to the user's.
func importAside(ctx context.Context, dir, file string) (*lake.Snapshot, error) {
	l, err := lake.Open(dir, queries.Views())
	if err != nil {
		return nil, err
	}
	if _, err := lobster.Import(ctx, l, []string{file}, lobster.Options{}); err != nil {
		return nil, err
	}
	return l.Snapshot(ctx)
}

// sides lists every underlying of the streams that keep allows: the latest day first, then options, then the longest hours.
func sides(snapshot *lake.Snapshot, keep func(*lake.Stream) bool) (found []*side) {
	for _, stream := range snapshot.Streams {
		for _, symbol := range stream.Underlyings {
			if keep(&stream) {
				found = append(found, &side{snapshot: snapshot, stream: stream, symbol: symbol})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *side) int {
		return cmp.Or(cmp.Compare(b.stream.Date, a.stream.Date), first(a.isOptions(), b.isOptions()),
			cmp.Compare(b.stream.Closes-b.stream.Opens, a.stream.Closes-a.stream.Opens), cmp.Compare(a.symbol, b.symbol))
	})
	return found
}

// first orders true before false.
func first(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func only(all []*side, date market.Date, symbol string) []*side {
	return slices.DeleteFunc(slices.Clone(all), func(s *side) bool {
		return date != 0 && s.stream.Date != date || symbol != "" && !strings.EqualFold(s.symbol, symbol)
	})
}

// choose picks the day to judge and the real one, if there is any. Where it is free to, it picks the same stock on both.
func choose(snapshot, reference *lake.Snapshot, o Options) (judged, realDay *side, err error) {
	held := sides(snapshot, func(s *lake.Stream) bool {
		return o.Venue == "" && s.Source == market.Simulated || strings.EqualFold(s.Venue, o.Venue) && s.Source != market.Served
	})
	days := only(held, o.Date, o.Symbol)
	switch {
	case len(held) == 0 && o.Venue != "":
		return nil, nil, fmt.Errorf("the lake has no simulated, replayed or imported day on %s; run `nacre simulate` first, or leave out --venue", o.Venue)
	case len(held) == 0:
		return nil, nil, errors.New("the lake has no simulated day; run `nacre simulate` first, or pick an imported or replayed one with --venue")
	case len(days) == 0:
		return nil, nil, fmt.Errorf("no day to judge fits --date and --symbol; there is %s", describe(held))
	}
	days = only(days, days[0].stream.Date, "")
	imported := sides(reference, func(s *lake.Stream) bool { return s.Source == market.Imported && s.Venue == nasdaq })
	reals := only(imported, o.RealDate, o.RealSymbol)
	if len(reals) == 0 && (o.RealDate != 0 || o.RealSymbol != "") {
		return nil, nil, fmt.Errorf("no imported LOBSTER day fits --real-date and --real-symbol; there is %s", describe(imported))
	}
	for _, sameStock := range []bool{true, false} {
		for _, j := range days {
			for _, r := range reals {
				itself := j.snapshot == r.snapshot && j.stream.Stream == r.stream.Stream
				if !itself && (!sameStock || j.symbol == r.symbol && !j.isOptions()) {
					return j, r, nil
				}
			}
		}
	}
	if o.RealDate != 0 || o.RealSymbol != "" {
		return nil, nil, errors.New("both sides are the same day; pick another with --symbol or --real-symbol")
	}
	return days[0], nil, nil
}

func describe(all []*side) string {
	const most = 8
	var names []string
	for _, s := range all[:min(len(all), most)] {
		names = append(names, fmt.Sprint(s.symbol, " on ", s.stream.Date))
	}
	if len(all) > most {
		names = append(names, fmt.Sprint("and ", len(all)-most, " more"))
	}
	return cmp.Or(strings.Join(names, ", "), "none, until `nacre import` records one")
}

// window is what both sides are cut to. Its times count from the 09:30 open.
type window struct {
	from, to time.Duration
	levels   int // zero for the whole book
}

// sharedHours returns the regular hours that both sides cover.
func (s *Study) sharedHours(ctx context.Context, db *duck.DB) (w window, err error) {
	w.to = 24 * time.Hour
	for _, side := range []*side{s.judged, s.real} {
		if side != nil {
			from, to, err := side.hours(ctx, db)
			if err != nil {
				return w, err
			}
			opens, closes := side.stream.Date.Hours()
			w.from = max(w.from, time.Duration(from-opens))
			w.to = min(w.to, time.Duration(min(to, closes)-opens))
		}
	}
	if w.to-w.from < time.Minute {
		return w, errors.New("there is not a minute of regular hours, 09:30 to the close, that both days cover; pick a file that has some")
	}
	return w, nil
}

// A file with this many orders, and none for this long at one end, was cut there.
const (
	busyOrders = 500
	cutSilence = 15 * time.Minute
)

// hours returns what the side covers. A LOBSTER file's name gives the hours that were
// ordered, and it keeps them when rows are cut off, which would pass for a dead market.
func (s *side) hours(ctx context.Context, db *duck.DB) (from, to market.Time, err error) {
	from, to = s.stream.Opens, s.stream.Closes
	if s.stream.Source != market.Imported || s.isOptions() {
		return from, to, nil
	}
	paths, err := s.snapshot.Paths(&s.stream, "orders")
	if err != nil || len(paths) == 0 {
		return from, to, err
	}
	var files []string
	for _, path := range paths {
		files = append(files, duck.Literal(path))
	}
	var orders int
	var earliest, latest market.Time
	err = db.QueryRowContext(ctx, fmt.Sprintf("SELECT count(*), epoch_ns(min(ts)), epoch_ns(max(ts)) FROM read_parquet([%s])",
		strings.Join(files, ", "))).Scan(&orders, &earliest, &latest)
	if err != nil || orders < busyOrders {
		return from, to, err
	}
	// Whole minutes keep the returns' samples on the clock.
	const minute = market.Time(time.Minute)
	if time.Duration(earliest-from) > cutSilence {
		from = earliest - earliest%minute + minute
	}
	if time.Duration(to-latest) > cutSilence {
		to = latest - latest%minute
	}
	return from, to, nil
}
