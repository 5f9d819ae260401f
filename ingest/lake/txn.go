package lake

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

// Txn is a set of changes that reach the data directory together or not at all.
type Txn struct {
	lake    *Lake
	dir     string // for staged files
	alive   *flock.Flock
	created []string // folders to take away again if nothing is committed
	writers []*Writer
	drops   []Stream
	decided bool // the intent may be on disk

	mu     sync.Mutex
	files  []disk.File
	intent intent
}

// Begin starts a transaction. Always Close it.
func (l *Lake) Begin() (*Txn, error) {
	t := &Txn{lake: l, dir: l.path(stagingDir, rand.Text())}
	for dir := l.path(stagingDir); ; dir = filepath.Dir(dir) {
		if _, err := os.Stat(dir); !errors.Is(err, os.ErrNotExist) {
			break
		}
		t.created = append(t.created, dir)
	}
	// The lock comes first, so that nobody takes the folder for a dead writer's.
	t.alive = newLock(t.dir + ".lock")
	var err error
	for range 5 { // another writer's Close can remove the empty staging folder
		if err = disk.MkdirAll(l.fs, l.path(stagingDir)); err == nil {
			err = t.alive.Lock()
		}
		if !errors.Is(err, os.ErrNotExist) {
			break
		}
	}
	if err == nil {
		err = disk.MkdirAll(l.fs, t.dir)
	}
	if err != nil {
		t.Close()
		return nil, fmt.Errorf("cannot write to the data directory: %w", err)
	}
	return t, nil
}

// Append returns a Writer for the events that follow after, which is the last
// one the lake holds of the stream, or 0 for a new or dropped stream.
func (t *Txn) Append(s market.Stream, after uint64) *Writer {
	w := &Writer{txn: t, stream: Stream{Stream: s, Last: after}, after: after, part: partWriter{txn: t, stream: s, first: after + 1}}
	t.writers = append(t.writers, w)
	return w
}

// Drop removes a stream and its journal, provided it is still as given.
func (t *Txn) Drop(s Stream) { t.drops = append(t.drops, s) }

// CreateJournal stages a new stream's journal, to be committed with its rows.
// It returns the file, which the caller syncs, and a path to read it from meanwhile.
func (w *Writer) CreateJournal() (journal.File, string, error) {
	file, staged, err := w.txn.create()
	if err != nil {
		return nil, "", err
	}
	w.stream.Journaled = true
	w.txn.place(staged, journal.Path(w.stream.Stream))
	return file, filepath.Join(w.txn.dir, staged), nil
}

// create makes a staged file. Its name has no extension, so no glob finds it.
func (t *Txn) create() (disk.File, string, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	name := strconv.Itoa(len(t.files))
	file, err := t.lake.fs.Create(filepath.Join(t.dir, name))
	if err != nil {
		return nil, "", err
	}
	t.files = append(t.files, file)
	return file, name, nil
}

func (t *Txn) place(staged, to string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.intent.Moves = append(t.intent.Moves, move{staged, to})
}

// Commit publishes the transaction. To drop a stream it waits for open
// snapshots, the caller's own included.
func (t *Txn) Commit(ctx context.Context) error {
	for _, w := range t.writers {
		if err := errors.Join(checkVenue(w.stream.Venue), w.Flush()); err != nil {
			return err
		}
	}
	if err := disk.MkdirAll(t.lake.fs, t.lake.path(manifestDir)); err != nil {
		return err
	}
	// Even a shared hold creates the lock file, which a read-only user cannot.
	files, err := t.lake.lock(ctx, filesLock, len(t.drops) == 0)
	if err != nil {
		return err
	}
	defer files.Close()
	return t.lake.withManifests(ctx, func() error {
		if err := t.plan(); err != nil {
			return err
		}
		t.decided = true
		return t.lake.carryOut(t.dir, &t.intent)
	})
}

// plan checks the changes against today's manifests and stages the new ones.
func (t *Txn) plan() error {
	manifests := map[string]*manifest{}
	edit := func(s market.Stream, change func(m *manifest, i int, found bool) bool) (err error) {
		name := manifestPath(s)
		if manifests[name] == nil {
			if manifests[name], err = t.lake.readManifest(name); err != nil {
				return err
			}
		}
		if i, found := manifests[name].find(s); !change(manifests[name], i, found) {
			return fmt.Errorf("%s on %s was not recorded: %w", s.Venue, s.Date, ErrConflict)
		}
		return nil
	}
	for i := range t.drops {
		if err := edit(t.drops[i].Stream, t.dropper(&t.drops[i])); err != nil {
			return err
		}
	}
	for _, w := range t.writers {
		if err := edit(w.stream.Stream, w.extend); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(manifests)) {
		if err := t.stageManifest(name, manifests[name]); err != nil {
			return err
		}
	}
	return nil
}

func (t *Txn) dropper(old *Stream) func(*manifest, int, bool) bool {
	return func(m *manifest, i int, found bool) bool {
		if !found || m.Streams[i].Input != old.Input || m.Streams[i].Last != old.Last {
			return false
		}
		t.intent.Removes = append(t.intent.Removes, journal.Path(old.Stream))
		t.intent.Removes = append(t.intent.Removes, m.Streams[i].files()...)
		m.Streams = slices.Delete(m.Streams, i, i+1)
		return true
	}
}

func (w *Writer) extend(m *manifest, i int, found bool) bool {
	switch {
	case !found && w.after == 0:
		m.Streams = slices.Insert(m.Streams, i, w.stream)
	case found && m.Streams[i].Last == w.after:
		m.Streams[i].Last = w.stream.Last
		m.Streams[i].Parts = append(m.Streams[i].Parts, w.stream.Parts...)
	default:
		return false
	}
	return true
}

func (t *Txn) stageManifest(name string, m *manifest) error {
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	t.place(filepath.Base(name), name)
	return disk.WriteFile(t.lake.fs, filepath.Join(t.dir, filepath.Base(name)), append(data, '\n'))
}

// Close discards whatever was not committed.
func (t *Txn) Close() {
	for _, file := range t.files {
		_ = file.Close() // most are closed already
	}
	// An intent that is still there belongs to whoever next takes the commit lock.
	if !t.decided || !hasIntent(t.dir) {
		_ = os.RemoveAll(t.dir)
	}
	_ = os.Remove(t.alive.Path())
	_ = t.alive.Close()
	// Removing a folder fails, as it should, unless it is empty.
	_ = os.Remove(t.lake.path(stagingDir))
	for _, dir := range t.created {
		_ = os.Remove(dir)
	}
}
