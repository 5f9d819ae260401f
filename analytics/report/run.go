package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// run is the reporting of one venue's period, in one database.
type run struct {
	Options  // with From and To as the first and last days that the lake has
	snapshot *lake.Snapshot
	venue    string

	chosen, firms []party
	results       map[string]*result // by query name
	about         page.Row           // of venue/summary
	roster        page.Table
	pages         []Page
}

func newRun(snapshot *lake.Snapshot, first market.Stream, o Options, kinds ...Kind) *run {
	own := *snapshot
	own.Streams = slices.DeleteFunc(slices.Clone(own.Streams), func(s lake.Stream) bool { return s.Venue != first.Venue })
	o.Kinds, o.From, o.To = kinds, first.Date, first.Date
	return &run{Options: o, snapshot: &own, venue: first.Venue, results: map[string]*result{}}
}

func (r *run) covers(s lake.Stream) bool { return r.From <= s.Date && s.Date <= r.To }

func (r *run) dir() string {
	period := r.From.String()
	if r.To != r.From {
		period += "_" + r.To.String()
	}
	return filepath.Join(r.Dir, period, r.venue)
}

// The share of the time that goes on the days' views, roughly.
const computing = 0.7

func (r *run) write(ctx context.Context) error {
	names := []string{"venue/summary", "venue/roster"}
	for _, kind := range r.Kinds {
		for _, name := range r.tablesOf(kind) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	request := daily.Request{
		From: r.From, To: r.To, Swapped: daily.Parties(r.From, r.To, r.firmCondition()), Memory: r.Memory,
		Progress: func(fraction float64) { r.Progress(fraction * computing) },
	}
	for _, name := range slices.Compact(names) {
		q, _ := queries.Get(name)
		q.SQL = r.withOwnColumns(q.SQL)
		request.Queries, r.results[name] = append(request.Queries, q.SQL), &result{query: q}
	}
	open := daily.Open
	if r.Kinds[0] == ARM {
		open = daily.OpenDay
	}
	db, err := open(ctx, r.snapshot, request)
	if err != nil {
		return err
	}
	defer db.Close()

	// Planning a query takes one thread, and for most of these it is most of the work.
	group, groupCtx := r.workers(ctx)
	for _, result := range slices.SortedFunc(maps.Values(r.results), func(a, b *result) int { return b.cost() - a.cost() }) {
		group.Go(func() error { return result.compute(groupCtx, db.DB) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	r.about, r.roster = r.results["venue/summary"].rows.First(), r.results["venue/roster"].rows
	defer clear(r.results)
	return r.writeReports(ctx)
}

// A worker that streams a long list needs about this much.
const workerBytes = 256 << 20

func (r *run) workers(ctx context.Context) (*errgroup.Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), max(int(r.Memory/workerBytes), 1)))
	return group, ctx
}

// readers returns those who get a report of some kind.
func (r *run) readers(kind Kind) (readers []party) {
	switch kind {
	case Member:
		return r.chosen
	case ARM:
		for _, row := range r.results["arm/summary"].rows.Rows() {
			if p := partyOf(row); slices.Contains(r.chosen, p) {
				readers = append(readers, p)
			}
		}
		if len(readers) == 0 || r.MPID != "" || r.Firm != "" {
			return readers
		}
	}
	return slices.Insert(readers, 0, party{})
}

func (r *run) writeReports(ctx context.Context) error {
	for _, kind := range r.Kinds {
		for _, p := range r.readers(kind) {
			r.pages = append(r.pages, Page{kind, r.From, r.To, r.venue, p.firm, p.mpid, filepath.Join(r.dir(), r.folder(kind, p), "report.html")})
		}
	}
	if len(r.pages) == 0 {
		return nil
	}
	if err := r.clearStale(); err != nil {
		return err
	}
	var progress sync.Mutex
	var written float64
	group, ctx := r.workers(ctx)
	// The longest lists of trades go first, so that no worker is left with one at the end.
	volumes := map[party]float64{}
	for _, row := range r.roster.Rows() {
		volumes[partyOf(row)] = row.Number("volume")
	}
	volume := func(p Page) float64 { return volumes[party{p.Firm, p.MPID}] }
	for _, p := range slices.SortedStableFunc(slices.Values(r.pages), func(a, b Page) int { return cmp.Compare(volume(b), volume(a)) }) {
		group.Go(func() error {
			if err := r.writeReport(ctx, p); err != nil {
				return fmt.Errorf("%s: %w", filepath.Dir(p.Path), err)
			}
			progress.Lock()
			defer progress.Unlock()
			written++
			r.Progress(computing + (1-computing)*written/float64(len(r.pages)))
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return r.writeIndex()
}
