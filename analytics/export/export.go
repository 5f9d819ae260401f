// Package export writes a lake's days in the formats that backtesters read, and
// in the venue's own protocols. The backtesters' formats come from one
// reconstruction of what a feed would have shown, and the protocols from the
// live services' encoders. Only a drop copy names a member or shows a hidden order.
//
// An export is a folder with a manifest. It appears whole or not at all, the
// same request of the same data gives the same bytes, and its memory does not
// grow with a day's events, but for the trades that a protocol may have to correct.
package export

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/rebuild"
	"github.com/nacre-markets/nacre/analytics/export/internal/recorded"
	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Day sums up what was written of one date and venue.
type Day struct {
	Date, Venue        string
	Instruments, Files int
	Rows, Bytes        int64
}

// Summary is what an export came to.
type Summary struct {
	Days []Day
	// Notes tell the user what was made up or left out.
	Notes []string
}

// Write exports the snapshot's streams.
func Write(ctx context.Context, snapshot *lake.Snapshot, r Request) (_ *Summary, err error) {
	f, err := r.check()
	if err != nil {
		return nil, err
	}
	if within(filepath.Join(snapshot.Lake().Dir(), "lake"), r.Dir) {
		return nil, fmt.Errorf("%s is inside the lake, whose readers would take its files for their own; give another --out", r.Dir)
	}
	var leftOut []string
	if f.wire {
		snapshot, err = r.matchedByPearl(snapshot)
	} else {
		snapshot, leftOut, err = withoutLogs(snapshot)
	}
	if err != nil {
		return nil, err
	}
	p, err := makePlan(ctx, snapshot, &r)
	if err != nil {
		return nil, err
	}
	stage, err := output.Begin(r.Dir, r.Replace, listedIn)
	if err != nil {
		return nil, err
	}
	defer stage.Close()

	x := &exporter{Request: &r, plan: p, format: f, stage: stage, manifest: newManifest(&r)}
	for _, day := range p.days {
		if err := x.write(ctx, day); err != nil {
			return nil, fmt.Errorf("%s on %s: %w", day[0].Venue, day[0].Date, err)
		}
	}
	if len(stage.Entries) == 0 && slices.Equal(r.Tables, []string{"chains"}) {
		return nil, errors.New("chains are of options, and what was chosen has none; choose other --tables, or an options --venue")
	}
	if len(stage.Entries) == 0 {
		return nil, fmt.Errorf("what was chosen has no order or trade on the venue, so there is nothing to write as %s; "+
			"`nacre query \"SELECT symbol, count(*) FROM orders GROUP BY ALL ORDER BY 2 DESC\"` lists the busiest", f.name)
	}
	if f.wire && !slices.ContainsFunc(x.Days, func(d Day) bool { return d.Rows > 0 }) {
		return nil, r.noExecutions()
	}
	x.manifest.Files = stage.Entries
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	x.Notes = append(x.manifest.notes(f), leftOut...)
	return &x.Summary, stage.Commit(x.manifest)
}

func within(dir, path string) bool {
	dir, dirErr := filepath.Abs(dir)
	path, pathErr := filepath.Abs(path)
	relative, err := filepath.Rel(dir, path)
	return errors.Join(dirErr, pathErr, err) == nil && filepath.IsLocal(relative)
}

type exporter struct {
	*Request
	Summary
	plan     *plan
	format   *format
	stage    *output.Stage
	manifest *manifest
	done     uint64 // events of the days written
}

func (x *exporter) write(ctx context.Context, streams []*lake.Stream) error {
	chosen, err := x.plan.instruments(streams)
	if err != nil {
		return err
	}
	progress := func(events uint64) {
		if x.Progress != nil {
			x.Progress(float64(x.done+events) / float64(x.plan.events))
		}
	}
	day, player := rebuild.Day(ctx, rebuild.Source{Snapshot: x.plan.snapshot, Streams: streams, Scratch: x.stage.Scratch, Progress: progress}, chosen)
	j := &job.Job{
		Context: ctx, Day: day, Options: x.options(), Out: &x.stage.Dir, SharedSymbols: x.plan.shared,
		Recorded: &recorded.Day{Snapshot: x.plan.snapshot, Streams: streams, Omits: x.omits, Progress: progress},
	}
	if slices.Contains(j.Tables, "bars") || slices.Contains(j.Tables, "chains") {
		narrowed := *x.plan.snapshot
		narrowed.Streams = nil
		for _, s := range streams {
			narrowed.Streams = append(narrowed.Streams, *s)
		}
		if j.DB, err = daily.OpenTables(ctx, &narrowed, sqlMemory); err != nil {
			return err
		}
		defer j.DB.Close()
	}
	before := len(x.stage.Entries)
	if err := x.format.write(j); err != nil {
		return err
	}
	sum := Day{Date: day.Date.String(), Venue: day.Venue, Instruments: len(chosen)}
	for _, e := range x.stage.Entries[before:] {
		sum.Files, sum.Rows, sum.Bytes = sum.Files+1, sum.Rows+e.Rows, sum.Bytes+e.Bytes
	}
	x.Days = append(x.Days, sum)
	for _, s := range streams {
		x.done += s.Last
	}
	if x.format.wire {
		player.Amendments = j.Recorded.Amendments
	}
	return x.manifest.addDay(x.plan.snapshot, streams, len(chosen), player.Counts)
}

// DuckDB spills to disk beyond this.
const sqlMemory = 512 << 20
