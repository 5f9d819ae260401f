package lake

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A live stream's parts are merged this many at a time.
	mergeParts = 8
	// A part with fewer events than this is always worth merging.
	smallEvents = 1 << 17
	// Compaction can be done later, so it barely waits for readers.
	mergePatience = 250 * time.Millisecond
)

func (p *Part) events() uint64 { return p.Last + 1 - p.First }

// mergeable picks the last parts of a stream. A big part joins only once what
// follows it is as big, so each row is rewritten a few times at most.
func mergeable(parts []Part, finished bool) []Part {
	start, events := len(parts), uint64(0)
	for ; start > 0; start-- {
		n := parts[start-1].events()
		if events+n > partEvents || n >= smallEvents && (finished || events > 0 && n > 2*events) {
			break
		}
		events += n
	}
	if n := len(parts) - start; n >= mergeParts || finished && n > 1 {
		return parts[start:]
	}
	return nil
}

// Compact merges the small files at the end of a stream that grows by many
// commits; finished says that no more will come. It does nothing, and reports
// false, while a Snapshot is open or if another process gets there first.
func (l *Lake) Compact(ctx context.Context, s market.Stream, finished bool) (merged bool, err error) {
	m, err := l.readManifest(manifestPath(s))
	if err != nil {
		return false, err
	}
	i, found := m.find(s)
	if !found {
		return false, nil
	}
	parts := mergeable(m.Streams[i].Parts, finished)
	if parts == nil {
		return false, nil
	}
	err = l.merge(ctx, s, parts)
	if errors.Is(err, ErrConflict) || errors.Is(err, os.ErrNotExist) || errors.Is(err, context.DeadlineExceeded) {
		return false, nil
	}
	return err == nil, err
}

func (l *Lake) merge(ctx context.Context, s market.Stream, parts []Part) error {
	// Looking for readers first saves the work when it would be thrown away.
	brief, cancel := context.WithTimeout(ctx, mergePatience)
	defer cancel()
	idle, err := l.lock(brief, filesLock, false)
	if err != nil {
		return err
	}
	if err := idle.Close(); err != nil {
		return err
	}
	txn, err := l.Begin()
	if err != nil {
		return err
	}
	defer txn.Close()
	out := partWriter{txn: txn, stream: s, first: parts[0].First}
	for _, part := range parts {
		for _, f := range part.Files {
			name, table := filePath(s, &part, f.Table), columnar.Named(f.Table)
			if table == nil {
				return fmt.Errorf("the table %s is from a later version: upgrade Nacre", f.Table)
			}
			err := l.scanFile(ctx, name, f, func(rows arrow.RecordBatch) error {
				rows, err := table.Widen(rows)
				if err != nil {
					return err
				}
				return out.write(table, rows)
			})
			if err != nil {
				return err
			}
			txn.intent.Removes = append(txn.intent.Removes, name)
		}
	}
	whole, err := out.finish(parts[len(parts)-1].Last)
	if err != nil {
		return err
	}
	txn.merges = []merge{{s, parts, whole}}
	brief, cancel = context.WithTimeout(ctx, mergePatience)
	defer cancel()
	return txn.Commit(brief)
}

// merge puts one part in the place of several.
type merge struct {
	stream market.Stream
	parts  []Part
	whole  Part
}

func (g merge) splice(m *manifest, i int, found bool) bool {
	if !found {
		return false
	}
	s := &m.Streams[i]
	start := slices.IndexFunc(s.Parts, func(p Part) bool { return p.First == g.whole.First })
	end := start + len(g.parts)
	if start < 0 || end > len(s.Parts) || !reflect.DeepEqual(s.Parts[start:end], g.parts) {
		return false
	}
	s.Parts = slices.Replace(s.Parts, start, end, g.whole)
	return true
}
