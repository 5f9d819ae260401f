// Package verify checks a data directory: every checksum, the sequence for
// gaps, each journal against the lake, and that no quantity was made or lost.
package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Result is what Run found.
type Result struct {
	// Digests are by table. Two lakes with the
	// same rows have the same digests, however their files are cut.
	Digests map[string]columnar.Digest
	// Problems is empty if all is well.
	Problems []string
}

// Run checks the snapshot's streams, and the journals for which covers is
// true. It tells progress what fraction is done.
func Run(ctx context.Context, snapshot *lake.Snapshot, covers func(market.Stream) bool, progress func(float64)) (*Result, error) {
	r := &Result{Digests: map[string]columnar.Digest{}}
	streams := slices.Clone(snapshot.Streams)
	for _, s := range journal.List(snapshot.Lake().Dir()) {
		if covers(s) && !slices.ContainsFunc(snapshot.Streams, func(held lake.Stream) bool { return held.Stream == s }) {
			streams = append(streams, lake.Stream{Stream: s})
		}
	}
	for i := range streams {
		stream := &streams[i]
		if err := r.checkStream(ctx, snapshot, stream); err != nil {
			r.Problems = append(r.Problems, fmt.Sprintf("%s %s engine %d: %v", stream.Date, stream.Venue, stream.Engine, err))
		} else if err := r.checkQuantities(ctx, *snapshot, stream); err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		progress(float64(i+1) / float64(len(streams)))
	}
	strays, err := snapshot.Strays(ctx)
	for _, path := range strays {
		r.Problems = append(r.Problems, path+" is in no manifest, yet a glob reads it; move it out of the lake")
	}
	return r, err
}

// These tables elaborate on an event that another table holds.
var elaborations = []string{"members", "fee_rates", "legs"}

type digests map[string]columnar.Digest

func (all digests) add(table string, stream market.Stream, rows arrow.RecordBatch) {
	d := all[table]
	d.Add(stream, rows)
	all[table] = d
}

func (r *Result) checkStream(ctx context.Context, snapshot *lake.Snapshot, stream *lake.Stream) error {
	var fromJournal digests
	journalRead := make(chan error, 1)
	go func() {
		var err error
		fromJournal, err = digestJournal(ctx, filepath.Join(snapshot.Lake().Dir(), journal.Path(stream.Stream)), stream)
		journalRead <- err
	}()

	inLake := digests{}
	var events uint64
	err := snapshot.Scan(ctx, stream, func(table string, rows arrow.RecordBatch) error {
		if inLake.add(table, stream.Stream, rows); !slices.Contains(elaborations, table) {
			events += uint64(rows.NumRows())
		}
		return nil
	})
	for table, d := range inLake {
		r.Digests[table] = columnar.Digest{Rows: r.Digests[table].Rows + d.Rows, Sum: r.Digests[table].Sum + d.Sum}
	}
	if err = errors.Join(err, <-journalRead); err != nil {
		return err
	}
	if events != stream.Last {
		return fmt.Errorf("the lake holds %d events, but the sequence runs to %d", events, stream.Last)
	}
	for _, t := range columnar.Tables() {
		if got, want := inLake[t.Name], fromJournal[t.Name]; fromJournal != nil && got != want {
			return fmt.Errorf("%s differs between the lake (%d rows) and the journal (%d rows)", t.Name, got.Rows, want.Rows)
		}
	}
	return nil
}

// digestJournal covers the events that the lake should have. It returns nil
// for a stream that was imported, or whose journal is on another machine.
func digestJournal(ctx context.Context, path string, stream *lake.Stream) (digests, error) {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) && !stream.Journaled {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	in, rows, found := journal.NewReader(file, path), columnar.NewBuilder(), digests{}
	add := func(e event.Event) {
		if start, ok := e.(*event.Start); ok && predates(stream, "members", "arm2_classes") {
			start.Rules.Firms = nil // journals held these limits before the lake did
		}
		if e.Header().Seq <= stream.Last {
			rows.Add(e)
		}
	}
	for err == nil && ctx.Err() == nil {
		if err = in.Next(add); err == nil && rows.Len() < 1<<13 {
			continue
		}
		for _, record := range rows.Flush().Records {
			found.add(record.Table.Name, stream.Stream, record.Rows)
		}
	}
	// While a day is still being written, the lake can be behind its journal.
	switch {
	case !errors.Is(err, io.EOF):
		return nil, err
	case !in.Sealed() && (stream.Journaled || in.LastSeq() < stream.Last):
		return nil, fmt.Errorf("%s is cut short or damaged at offset %d, after event %d of %d", path, in.Offset(), in.LastSeq(), stream.Last)
	case in.Sealed() && in.LastSeq() != stream.Last:
		return nil, fmt.Errorf("%s ends at event %d, but the lake at %d; if the day goes through Kafka, `nacre publish` and `nacre ingest` bring the rest",
			path, in.LastSeq(), stream.Last)
	}
	return found, nil
}

// predates reports whether a stream's files were written before a table gained a column.
func predates(stream *lake.Stream, table, column string) bool {
	at := slices.IndexFunc(columnar.Named(table).Columns, func(c columnar.Column) bool { return c.Name == column })
	return slices.ContainsFunc(stream.Parts, func(p lake.Part) bool {
		return slices.ContainsFunc(p.Files, func(f lake.File) bool { return f.Table == table && f.Columns <= at })
	})
}

// checkQuantities takes one stream at a time, so that memory does not grow with the lake.
func (r *Result) checkQuantities(ctx context.Context, one lake.Snapshot, stream *lake.Stream) error {
	one.Streams = []lake.Stream{*stream}
	db, err := analytics.Open(ctx, &one)
	if err != nil {
		return err
	}
	defer db.Close()
	for _, name := range []string{"verify/orders", "verify/trades", "verify/amendments", "verify/imports", "verify/displays"} {
		found, err := db.Named(ctx, name)
		if err != nil {
			return err
		}
		if len(found.Rows) == 0 {
			continue
		}
		var first []string
		for i, cell := range found.Rows[0] {
			if cell != nil {
				first = append(first, found.Columns[i].Name+" "+*cell)
			}
		}
		r.Problems = append(r.Problems, fmt.Sprintf("quantities do not add up in %d places, the first at %s; `nacre query %s --date %s` lists them",
			len(found.Rows), strings.Join(first, ", "), name, one.Streams[0].Date))
	}
	return nil
}
