// Package lake keeps a data directory's Parquet files:
//
//	lake/TABLE/date=YYYY-MM-DD/venue=NAME/engine-NN_FIRST-LAST.parquet
//	lake/_manifest/YYYY-MM-DD_NAME.json   which files make up that day
//	lake/catalog.sql                      the views, for any DuckDB
//
// Files never change. A Txn stages them outside the lake, makes them durable,
// records its intent and only then renames them in, so after a crash the next
// reader or writer finishes it or it never happened. A Snapshot sees all
// tables at one commit; a plain glob sees no partial file and no row twice.
//
// Any number of goroutines and processes can use one directory. Writers work
// side by side and take turns to commit, and the second to change the same
// stream gets ErrConflict.
package lake

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/internal/disk"
)

// The version of the manifests and of the files they list.
const format = 1

const (
	lakeDir     = "lake"
	manifestDir = "lake/_manifest"
	stagingDir  = ".staging"
	// The commit lock is held briefly, to read or change the manifests. The
	// files lock is shared by snapshots, and taken whole to delete a file.
	commitLock = "lake/.commit.lock"
	filesLock  = "lake/.files.lock"
)

// ErrConflict means that another writer changed a stream first.
var ErrConflict = errors.New("another process changed it meanwhile")

// Lake is a data directory.
type Lake struct {
	// OnWait, if set, is called from another goroutine when a wait for another process passes a second.
	OnWait func()

	dir   string
	views string
	fs    disk.FS
}

// Open names a data directory, which the first commit creates. Views is SQL
// to follow the tables' own views in the catalog.
func Open(dir, views string) (*Lake, error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(abs); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; the data directory must be a folder", dir)
	}
	return &Lake{dir: abs, views: views, fs: disk.OS{}}, nil
}

// Dir returns the data directory's absolute path.
func (l *Lake) Dir() string { return l.dir }

func (l *Lake) path(relative ...string) string {
	return filepath.Join(l.dir, filepath.Join(relative...))
}

// lock waits for a lock, which the system also releases if the process dies.
func (l *Lake) lock(ctx context.Context, name string, shared bool) (*flock.Flock, error) {
	lock := newLock(l.path(name))
	if l.OnWait != nil {
		defer time.AfterFunc(time.Second, l.OnWait).Stop()
	}
	try := lock.TryLockContext
	if shared {
		try = lock.TryRLockContext
	}
	if _, err := try(ctx, 2*time.Millisecond); err != nil {
		return nil, fmt.Errorf("locking %s: %w", lock.Path(), err)
	}
	return lock, nil
}

// Locks are readable by all, so that a colleague can query a lake.
func newLock(path string) *flock.Flock { return flock.New(path, flock.SetPermissions(0o644)) }
