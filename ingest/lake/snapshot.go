package lake

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/parquetfile"
)

// Snapshot is the lake at one commit. Its files stay until it is closed, and
// a writer that has to delete files waits for that.
type Snapshot struct {
	// Streams is sorted by date, venue and engine. Remove some to narrow the snapshot.
	Streams []Stream

	lake *Lake
	lock *flock.Flock
}

// Snapshot returns the lake as it is now. It is empty if nothing was ever committed.
func (l *Lake) Snapshot(ctx context.Context) (_ *Snapshot, err error) {
	s := &Snapshot{lake: l}
	if _, err := os.Stat(l.path(lakeDir)); errors.Is(err, os.ErrNotExist) {
		return s, nil
	}
	if s.lock, err = l.lock(ctx, filesLock, true); err != nil {
		return nil, err
	}
	err = l.withManifests(ctx, func() (err error) {
		if s.Streams, err = l.readStreams(); len(s.Streams) > 0 {
			_ = l.writeCatalog() // in case the lake has moved; a read-only user cannot, and need not
		}
		return err
	})
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Streams returns what the lake holds now, without holding on to its files.
func (l *Lake) Streams(ctx context.Context) ([]Stream, error) {
	s, err := l.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	return s.Streams, s.Close()
}

// Day returns what the lake holds now of a stream's date and venue, and of the
// stream itself, which may be no events.
func (l *Lake) Day(ctx context.Context, s market.Stream) (held Stream, day []Stream, err error) {
	held.Stream = s
	if _, err := os.Stat(l.path(lakeDir)); errors.Is(err, os.ErrNotExist) {
		return held, nil, nil
	}
	err = l.withManifests(ctx, func() error {
		m, err := l.readManifest(manifestPath(s))
		if err != nil {
			return err
		}
		if i, found := m.find(s); found {
			held = m.Streams[i]
		}
		day = m.Streams
		return nil
	})
	return held, day, err
}

// Close lets go of the files.
func (s *Snapshot) Close() error {
	if s.lock == nil {
		return nil
	}
	return s.lock.Close()
}

// Lake returns the lake that this is a snapshot of.
func (s *Snapshot) Lake() *Lake { return s.lake }

// Scan checks each of a stream's files against the manifest and lends its
// rows to visit.
func (s *Snapshot) Scan(ctx context.Context, stream *Stream, visit func(table string, rows arrow.RecordBatch) error) error {
	next := uint64(1)
	for _, part := range stream.Parts {
		if part.First != next {
			break
		}
		next = part.Last + 1
		for _, f := range part.Files {
			err := s.lake.scanFile(ctx, filePath(stream.Stream, &part, f.Table), f, func(rows arrow.RecordBatch) error {
				return visit(f.Table, rows)
			})
			if err != nil {
				return err
			}
		}
	}
	if next != stream.Last+1 {
		return fmt.Errorf("%s lists no files for event %d of engine %d", s.lake.path(manifestPath(stream.Stream)), next, stream.Engine)
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (l *Lake) scanFile(ctx context.Context, name string, want File, visit func(arrow.RecordBatch) error) error {
	if err := checkFile(l.path(name), want); err != nil {
		return err
	}
	return parquetfile.Read(ctx, l.path(name), visit)
}

func checkFile(path string, want File) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	sum := crc32.New(castagnoli)
	size, err := io.Copy(sum, file)
	if err != nil {
		return err
	}
	if size != want.Bytes || sum.Sum32() != want.CRC32C {
		return fmt.Errorf("%s is not as it was written: it fails its checksum", file.Name())
	}
	return nil
}

// Strays returns the Parquet files that a glob would read but no stream lists.
func (s *Snapshot) Strays(ctx context.Context) (strays []string, err error) {
	if s.lock == nil {
		return nil, nil
	}
	// Later commits have added files, so it takes today's manifests to tell.
	err = s.lake.withManifests(ctx, func() error {
		streams, err := s.lake.readStreams()
		if err != nil {
			return err
		}
		strays, err = s.lake.strays(streams, "*", "*")
		return err
	})
	return strays, err
}

// strays looks in the folders that match a date and a venue.
func (l *Lake) strays(streams []Stream, date, venue string) ([]string, error) {
	listed := map[string]bool{}
	for i := range streams {
		for _, name := range streams[i].files() {
			listed[name] = true
		}
	}
	var strays []string
	found, err := fs.Glob(os.DirFS(l.dir), lakeDir+"/*/date="+date+"/venue="+venue+"/*.parquet")
	for _, name := range found {
		if !listed[filepath.FromSlash(name)] {
			strays = append(strays, l.path(name))
		}
	}
	return strays, err
}

func (s *Stream) files() (names []string) {
	for _, part := range s.Parts {
		for _, f := range part.Files {
			names = append(names, filePath(s.Stream, &part, f.Table))
		}
	}
	return names
}
