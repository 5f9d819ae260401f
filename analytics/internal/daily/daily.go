// Package daily prepares a database for queries that span days.
//
// A view named daily_* is computed for each day from that day alone, so memory
// does not grow with the number of days, and is kept in a cache of Parquet
// files. The queries then see all the days' rows under the view's name.
//
// The cache is disposable. A file's name holds a digest of the day's checksums
// and of all the SQL behind the view, and the file's own checksum, so one that
// is stale or damaged is never read. Any number of processes may share it, and
// one that cannot write to it works in a temporary folder.
package daily

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// Request says what a database is for.
type Request struct {
	From, To market.Date
	Queries  []string // SQL; only what these need is computed
	// Swapped gives some views other queries than their own.
	Swapped  map[string]string
	Memory   int64 // as for duck.Open
	Progress func(fraction float64)

	defined func(ctx context.Context, db *duck.DB, name string) error // called for each view, from several goroutines
}

// DB is a database in which a Request's queries can run.
type DB struct {
	*duck.DB
	cache *cache
}

// Close frees the database and lets go of the cache.
func (db *DB) Close() (err error) {
	if db.DB != nil {
		err = db.DB.Close()
	}
	if db.cache != nil {
		err = errors.Join(err, db.cache.close())
	}
	return err
}

// Days splits a snapshot into one for each date and venue. They share its hold on the files.
func Days(snapshot *lake.Snapshot) (days []*lake.Snapshot) {
	for rest := snapshot.Streams; len(rest) > 0; {
		one, n := *snapshot, 1
		for n < len(rest) && rest[n].Date == rest[0].Date && rest[n].Venue == rest[0].Venue {
			n++
		}
		one.Streams, rest = rest[:n], rest[n:]
		days = append(days, &one)
	}
	return days
}

// OpenDay prepares for queries that look no further than the snapshot's one day. It uses no cache.
func OpenDay(ctx context.Context, day *lake.Snapshot, r Request) (*DB, error) {
	db, err := OpenTables(ctx, day, r.Memory)
	if err != nil {
		return nil, err
	}
	if err := planFor(r.Queries, nothing).define(ctx, db, r, Workers(day, r.Memory)); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &DB{DB: db}, nil
}

// Define adds to a database from OpenTables whatever r.Queries may name. They may be a user's, so every word counts.
func Define(ctx context.Context, db *duck.DB, day *lake.Snapshot, r Request) error {
	var roots []statement
	for _, query := range r.Queries {
		root := parse(query)
		for _, w := range word.FindAllString(strings.ToLower(comment.ReplaceAllString(query, "")), -1) {
			root.words[w] = true
		}
		roots = append(roots, root)
	}
	return follow(roots, nothing).define(ctx, db, r, Workers(day, r.Memory))
}

// OpenTables defines the lake's tables, and no views.
func OpenTables(ctx context.Context, snapshot *lake.Snapshot, memory int64) (*duck.DB, error) {
	return duck.Open(ctx, memory, strings.TrimSuffix(snapshot.Catalog(), queries.Views()))
}

func (r Request) report(fraction float64) {
	if r.Progress != nil {
		r.Progress(fraction)
	}
}

// A member is compared with this many of its earlier days.
const trailingDays = 20

// No figure looks back at the list of trades or at the venue's own views, so earlier days go without.
func isPresentOnly(view string) bool {
	return view == "daily_trades" || strings.HasPrefix(view, "daily_venue")
}

// since returns the first date that a venue's report looks back to: the start
// of the month of its first trailing day, because that day's fee tier depends on it.
func since(days []*lake.Snapshot, venue string, from market.Date) market.Date {
	first, left := from, trailingDays
	for _, day := range slices.Backward(days) {
		if s := day.Streams[0]; s.Venue == venue && s.Date < from && left > 0 {
			first, left = s.Date, left-1
		}
	}
	return first - market.Date(first.UTC().Day()-1)
}

// Open prepares for queries about the snapshot's days from r.From to r.To,
// of which there must be one. The daily views and the lake's tables also hold
// the earlier days that those look back to.
func Open(ctx context.Context, snapshot *lake.Snapshot, r Request) (_ *DB, err error) {
	p := planFor(r.Queries, isDaily)
	var views []string
	for _, s := range p.steps {
		if isDaily(s.name) {
			views = append(views, s.name)
		}
	}
	all, span := Days(snapshot), *snapshot
	span.Streams = nil
	first := map[string]market.Date{}
	for _, s := range snapshot.Streams {
		if r.From <= s.Date && s.Date <= r.To {
			first[s.Venue] = since(all, s.Venue, r.From)
		}
	}
	days := slices.DeleteFunc(all, func(day *lake.Snapshot) bool {
		s := day.Streams[0]
		start, reported := first[s.Venue]
		return !reported || s.Date < start || s.Date > r.To
	})

	db := &DB{cache: openCache(ctx, snapshot.Lake().Dir())}
	defer func() {
		if err != nil {
			err = errors.Join(err, db.Close())
		}
	}()
	files := map[string][]string{}
	for i, day := range days {
		s, wanted := day.Streams[0], views
		if s.Date < r.From {
			wanted = slices.DeleteFunc(slices.Clone(views), isPresentOnly)
		}
		found, err := db.cache.get(ctx, day, wanted, Request{Memory: r.Memory, Progress: func(fraction float64) {
			r.report((float64(i) + fraction) / float64(len(days)))
		}})
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", s.Date, s.Venue, err)
		}
		for view, path := range found {
			files[view] = append(files[view], path)
		}
		span.Streams = append(span.Streams, day.Streams...)
	}

	if db.DB, err = OpenTables(ctx, &span, r.Memory); err != nil {
		return nil, err
	}
	swapped := map[string]string{}
	maps.Copy(swapped, r.Swapped)
	for _, view := range views {
		if swapped[view], err = read(ctx, db.DB, files[view]); err != nil {
			return nil, err
		}
	}
	return db, p.define(ctx, db.DB, Request{Swapped: swapped}, Workers(&span, r.Memory))
}
