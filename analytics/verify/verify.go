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
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Result is what Run found.
type Result struct {
	// Digests has an entry for each of columnar.Tables. Two lakes with the
	// same rows have the same digests, however their files are cut.
	Digests []columnar.Digest
	// Problems is empty if all is well.
	Problems []string
}

// Run checks the snapshot's streams, telling progress what fraction is done.
func Run(ctx context.Context, snapshot *lake.Snapshot, progress func(float64)) (*Result, error) {
	r := &Result{Digests: make([]columnar.Digest, len(columnar.Tables()))}
	for i := range snapshot.Streams {
		stream := &snapshot.Streams[i]
		if err := r.checkStream(ctx, snapshot, stream); err != nil {
			r.Problems = append(r.Problems, fmt.Sprintf("%s %s engine %d: %v", stream.Date, stream.Venue, stream.Engine, err))
		} else if err := r.checkQuantities(ctx, *snapshot, i); err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		progress(float64(i+1) / float64(len(snapshot.Streams)))
	}
	strays, err := snapshot.Strays(ctx)
	for _, path := range strays {
		r.Problems = append(r.Problems, path+" is in no manifest, yet a glob reads it; move it out of the lake")
	}
	return r, err
}

// These tables elaborate on an event that another table holds.
var elaborations = []string{"members", "fee_rates", "legs"}

func (r *Result) checkStream(ctx context.Context, snapshot *lake.Snapshot, stream *lake.Stream) error {
	tables := columnar.Tables()
	fromJournal := make([]columnar.Digest, len(tables))
	journalRead := make(chan error, 1)
	go func() {
		if stream.Journaled {
			journalRead <- digestJournal(ctx, filepath.Join(snapshot.Dir(), journal.Path(stream.Stream)), stream, fromJournal)
		}
		close(journalRead)
	}()

	inLake := make([]columnar.Digest, len(tables))
	var events uint64
	err := snapshot.Scan(ctx, stream, func(table string, rows arrow.RecordBatch) error {
		i := slices.IndexFunc(tables, func(t *columnar.Table) bool { return t.Name == table })
		if i < 0 {
			return fmt.Errorf("the table %s is from a later version: upgrade Nacre", table)
		}
		if inLake[i].Add(stream.Stream, rows); !slices.Contains(elaborations, table) {
			events += uint64(rows.NumRows())
		}
		return nil
	})
	for i, d := range inLake {
		r.Digests[i].Rows += d.Rows
		r.Digests[i].Sum += d.Sum
	}
	if err = errors.Join(err, <-journalRead); err != nil {
		return err
	}
	if events != stream.Last {
		return fmt.Errorf("the lake holds %d events, but the sequence runs to %d", events, stream.Last)
	}
	for i := range tables {
		if stream.Journaled && inLake[i] != fromJournal[i] {
			return fmt.Errorf("%s differs between the lake (%d rows) and the journal (%d rows)", tables[i].Name, inLake[i].Rows, fromJournal[i].Rows)
		}
	}
	return nil
}

func digestJournal(ctx context.Context, path string, stream *lake.Stream, digests []columnar.Digest) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	in, rows := journal.NewReader(file, path), columnar.NewBuilder()
	add := func(e event.Event) {
		if e.Header().Seq <= stream.Last {
			rows.Add(e)
		}
	}
	for err == nil && ctx.Err() == nil {
		if err = in.Next(add); err == nil && rows.Len() < 1<<13 {
			continue
		}
		for i, record := range rows.Flush().Records {
			if record != nil {
				digests[i].Add(stream.Stream, record)
			}
		}
	}
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case !in.Sealed():
		return fmt.Errorf("%s is cut short or damaged at offset %d, after event %d of %d", path, in.Offset(), in.LastSeq(), stream.Last)
	case in.LastSeq() != stream.Last:
		return fmt.Errorf("%s ends at event %d, but the lake at %d", path, in.LastSeq(), stream.Last)
	}
	return nil
}

// checkQuantities takes one stream at a time, so that memory does not grow with the lake.
func (r *Result) checkQuantities(ctx context.Context, one lake.Snapshot, stream int) error {
	one.Streams = one.Streams[stream : stream+1]
	db, err := analytics.Open(ctx, &one)
	if err != nil {
		return err
	}
	defer db.Close()
	for _, name := range []string{"verify/orders", "verify/trades"} {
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
