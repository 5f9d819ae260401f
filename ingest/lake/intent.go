package lake

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/internal/disk"
)

// intent is a commit, written down before any of it is done. Doing it again
// from any point gives the same result. Paths are relative to the data directory.
type intent struct {
	Format  int      `json:"format"`
	Removes []string `json:"removes"`
	Moves   []move   `json:"moves"` // manifests last
}

type move struct {
	Staged string `json:"staged"`
	To     string `json:"to"`
}

const intentName = "intent.json"

func hasIntent(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, intentName))
	return err == nil
}

// withManifests runs do while nobody else commits, after finishing what any
// dead writer left.
func (l *Lake) withManifests(ctx context.Context, do func() error) error {
	lock, err := l.lock(ctx, commitLock, false)
	if err != nil {
		return err
	}
	defer lock.Close()
	if err := l.recoverStaged(); err != nil {
		return fmt.Errorf("finishing an interrupted write to %s: %w", l.dir, err)
	}
	return do()
}

func (l *Lake) recoverStaged() error {
	entries, err := os.ReadDir(l.path(stagingDir))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		dir := l.path(stagingDir, entry.Name())
		if hasIntent(dir) {
			if err := l.resume(dir); err != nil {
				return err
			}
		}
		// Clearing up after the dead is a courtesy that a read-only user skips.
		alive := newLock(dir + ".lock")
		if dead, _ := alive.TryLock(); dead {
			_ = errors.Join(os.RemoveAll(dir), os.Remove(alive.Path()), alive.Close())
		}
	}
	return nil
}

func (l *Lake) resume(dir string) error {
	data, err := os.ReadFile(filepath.Join(dir, intentName))
	if err != nil {
		return err
	}
	var in intent
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	outside := func(path string) bool { return !filepath.IsLocal(path) }
	if in.Format != format || slices.ContainsFunc(in.Removes, outside) ||
		slices.ContainsFunc(in.Moves, func(m move) bool { return outside(m.Staged) || outside(m.To) }) {
		return fmt.Errorf("%s was not written by this version of Nacre", filepath.Join(dir, intentName))
	}
	return l.apply(dir, &in)
}

// carryOut commits: once the intent is in place, it will be finished.
func (l *Lake) carryOut(dir string, in *intent) error {
	in.Format = format
	// A file that a move overwrites must not be removed again on a second try.
	arriving := map[string]bool{}
	for _, m := range in.Moves {
		arriving[m.To] = true
	}
	in.Removes = slices.DeleteFunc(in.Removes, func(path string) bool { return arriving[path] })
	data, err := json.Marshal(in)
	if err != nil {
		return err
	}
	if err := l.fs.SyncDir(dir); err != nil {
		return err
	}
	if err := disk.Publish(l.fs, filepath.Join(dir, "intent.tmp"), filepath.Join(dir, intentName), data); err != nil {
		return err
	}
	return l.apply(dir, in)
}

func (l *Lake) apply(dir string, in *intent) error {
	changed := map[string]bool{}
	// Removing first means that a glob may miss rows for a moment, but never sees them twice.
	for _, path := range in.Removes {
		if err := l.fs.Remove(l.path(path)); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
		changed[filepath.Dir(l.path(path))] = true
	}
	if err := l.syncFolders(changed); err != nil {
		return err
	}
	for _, m := range in.Moves {
		from, to := filepath.Join(dir, m.Staged), l.path(m.To)
		changed[filepath.Dir(to)] = true
		if _, err := os.Stat(from); errors.Is(err, os.ErrNotExist) {
			continue
		}
		if err := disk.MkdirAll(l.fs, filepath.Dir(to)); err != nil {
			return err
		}
		if err := l.fs.Rename(from, to); err != nil {
			return err
		}
	}
	if err := l.syncFolders(changed); err != nil {
		return err
	}
	if err := l.writeCatalog(); err != nil {
		return err
	}
	// The intent must be gone for good, or it could be redone over a later commit.
	if err := l.fs.Remove(filepath.Join(dir, intentName)); err != nil {
		return err
	}
	return l.fs.SyncDir(dir)
}

// syncFolders syncs a set of folders and empties the set.
func (l *Lake) syncFolders(changed map[string]bool) error {
	for _, folder := range slices.Sorted(maps.Keys(changed)) {
		if err := l.fs.SyncDir(folder); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	clear(changed)
	return nil
}
