package live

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

const lockFile = "serve/lock"

// lock claims the data directory until the venue stops or its process dies.
func (v *Venue) lock(ctx context.Context) error {
	path := filepath.Join(v.dir, lockFile)
	if err := disk.MkdirAll(disk.OS{}, filepath.Dir(path)); err != nil {
		return fmt.Errorf("cannot write to the data directory: %w", err)
	}
	// Running holds the lock for a moment, and so does a process that has just been killed.
	brief, cancel := context.WithTimeout(ctx, 500*time.Millisecond)
	defer cancel()
	lock := flock.New(path, flock.SetPermissions(0o644))
	if _, err := lock.TryLockContext(brief, 10*time.Millisecond); errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("another `nacre serve` is using %s; stop it, or give another --data", v.dir)
	} else if err != nil {
		return fmt.Errorf("locking %s: %w", path, err)
	}
	v.resources = append(v.resources, lock)
	return nil
}

// Running reports whether a Venue, in any process, is using a data directory.
func Running(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}
