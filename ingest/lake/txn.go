package lake

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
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
	decided bool     // the intent may be on disk

	writers  []*Writer
	journals []market.Stream
	drops    []Stream
	merges   []merge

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

// Create returns a Writer for a new or dropped stream.
func (t *Txn) Create(s market.Stream) *Writer { return t.Append(Stream{Stream: s}) }

// Append returns a Writer for the events that follow those the lake holds of a stream.
func (t *Txn) Append(held Stream) *Writer {
	held.Parts = nil
	w := &Writer{txn: t, stream: held, after: held.Last, part: partWriter{txn: t, stream: held.Stream, first: held.Last + 1}}
	t.writers = append(t.writers, w)
	return w
}

// Drop removes a stream and its journal, provided the stream is still as
// given. One with no events stands for a journal that the lake has none of.
func (t *Txn) Drop(s Stream) { t.drops = append(t.drops, s) }

// CreateJournal stages a new stream's journal. It returns the file, which the
// caller syncs and can go on writing until Close, and a path to read it from
// until Commit.
func (t *Txn) CreateJournal(s market.Stream) (journal.File, string, error) {
	file, staged, err := t.create()
	if err != nil {
		return nil, "", err
	}
	t.journals = append(t.journals, s)
	t.place(staged, journal.Path(s))
	return file, filepath.Join(t.dir, staged), nil
}

// Put stages a file that belongs with the streams but is no part of the lake.
// Its path is relative to the data directory.
func (t *Txn) Put(path string, data []byte) error {
	file, staged, err := t.create()
	if err != nil {
		return err
	}
	t.place(staged, path)
	if _, err = file.Write(data); err != nil {
		return err
	}
	return file.Sync()
}

// Remove takes away a file that an earlier Put may have left.
func (t *Txn) Remove(path string) { t.intent.Removes = append(t.intent.Removes, path) }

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
		if err := errors.Join(market.CheckVenue(w.stream.Venue), w.Flush()); err != nil {
			return err
		}
	}
	if err := disk.MkdirAll(t.lake.fs, t.lake.path(manifestDir)); err != nil {
		return err
	}
	// Even a shared hold creates the lock file, which a read-only user cannot.
	files, err := t.lake.lock(ctx, filesLock, len(t.drops)+len(t.merges) == 0)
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
