package daily

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Raise this when the same SQL over the same files would give other rows.
const cacheVersion = 1

// cache is DATA/cache/daily/DATE_VENUE/VIEW.KEY.CHECKSUM.parquet. Every user
// shares one lock, and files are removed only by one that holds it alone.
type cache struct {
	dir   string
	lock  *flock.Flock // nil if the cache cannot be used
	spare string       // a temporary folder, made when dir cannot be written
	days  []*lake.Snapshot
}

func openCache(ctx context.Context, data string) *cache {
	c := &cache{dir: filepath.Join(data, "cache", "daily")}
	_ = os.MkdirAll(c.dir, 0o777) // if this fails, so does the lock
	lock := flock.New(filepath.Join(c.dir, ".lock"), flock.SetPermissions(0o666))
	if held, _ := lock.TryRLockContext(ctx, 10*time.Millisecond); held {
		c.lock = lock
	}
	return c
}

func (c *cache) folder(day *lake.Snapshot) string {
	return filepath.Join(c.dir, day.Streams[0].Date.String()+"_"+day.Streams[0].Venue)
}

// recipes holds a digest of each daily view's SQL and of all that it builds on.
var recipes = sync.OnceValue(func() map[string][]byte {
	digests := map[string][]byte{}
	for _, s := range definitions() {
		if isDaily(s.name) {
			digest := sha256.New()
			for _, step := range planFor([]string{"FROM " + s.name}, nothing).steps {
				digest.Write([]byte(step.sql))
			}
			digests[s.name] = digest.Sum(nil)
		}
	}
	return digests
})

// keys returns how each view's file name starts, for the day as it now is.
func keys(day *lake.Snapshot) map[string]string {
	manifest, _ := json.Marshal(day.Streams) // it was read from JSON
	input, keys := sha256.Sum256(manifest), map[string]string{}
	for view, recipe := range recipes() {
		key := sha256.Sum256(fmt.Append(nil, cacheVersion, input, recipe))
		keys[view] = fmt.Sprintf("%s.%x.", view, key[:12])
	}
	return keys
}

// fileName returns the name that a file's contents earn it.
func fileName(key, path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	_, err = io.Copy(sum, file)
	return fmt.Sprintf("%s%08x.parquet", key, sum.Sum32()), err
}

// get returns the file of each view for a day, computing those that are missing.
func (c *cache) get(ctx context.Context, day *lake.Snapshot, views []string, r Request) (map[string]string, error) {
	c.days = append(c.days, day)
	dir, keys, found := c.folder(day), keys(day), map[string]string{}
	var entries []os.DirEntry
	if c.lock != nil {
		entries, _ = os.ReadDir(dir) // what cannot be read is computed
	}
	var missing []string
	for _, view := range views {
		for _, entry := range entries {
			if path := filepath.Join(dir, entry.Name()); strings.HasPrefix(entry.Name(), keys[view]) {
				if name, err := fileName(keys[view], path); err == nil && name == entry.Name() {
					found[view] = path
				}
			}
		}
		if found[view] == "" {
			missing = append(missing, view)
			r.Queries = append(r.Queries, "FROM "+view, "FROM "+view) // it is described and then copied, so make it a table
		}
	}
	if len(missing) == 0 {
		return found, nil
	}
	dir, err := c.writable(dir)
	if err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	r.defined = func(ctx context.Context, db *duck.DB, view string) error {
		if !slices.Contains(missing, view) {
			return nil
		}
		path, err := store(ctx, db, view, dir, keys[view])
		mutex.Lock()
		defer mutex.Unlock()
		found[view] = path
		return err
	}
	db, err := OpenDay(ctx, day, r)
	if err != nil {
		return nil, err
	}
	return found, db.Close()
}

// writable returns dir if files can be made there, and else a temporary folder.
func (c *cache) writable(dir string) (_ string, err error) {
	if c.lock != nil && os.MkdirAll(dir, 0o777) == nil {
		if probe, err := os.CreateTemp(dir, ".*.tmp"); err == nil {
			return dir, errors.Join(probe.Close(), os.Remove(probe.Name()))
		}
	}
	if c.spare == "" {
		c.spare, err = os.MkdirTemp("", "nacre-")
	}
	return c.spare, err
}

// store does not sync, since the checksum exposes what a power cut leaves.
func store(ctx context.Context, db *duck.DB, view, dir, key string) (string, error) {
	columns, err := db.Describe(ctx, view)
	if err != nil {
		return "", err
	}
	temporary := filepath.Join(dir, "."+rand.Text()+".tmp")
	defer os.Remove(temporary)
	err = db.Run(ctx, fmt.Sprintf("COPY (SELECT %s FROM %s) TO %s (FORMAT parquet)", duck.Retyped(columns, duck.Sum, duck.StoredSum), view, duck.Literal(temporary)))
	if err != nil {
		return "", err
	}
	name, err := fileName(key, temporary)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, os.Rename(temporary, path)
}

// DuckDB reads every path as a pattern.
var patternEscaper = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

// read returns a query over a view's files that has the view's own types.
func read(ctx context.Context, db *duck.DB, paths []string) (string, error) {
	var list []string
	for _, path := range paths {
		list = append(list, duck.Literal(patternEscaper.Replace(filepath.ToSlash(path))))
	}
	from := "read_parquet([" + strings.Join(list, ", ") + "], hive_partitioning = false)"
	columns, err := db.Describe(ctx, from)
	return "SELECT " + duck.Retyped(columns, duck.StoredSum, duck.Sum) + " FROM " + from, err
}

// close removes what is stale of the days that were used, unless another process is using the cache.
func (c *cache) close() error {
	err := os.RemoveAll(c.spare)
	if c.lock == nil {
		return err
	}
	err = errors.Join(err, c.lock.Unlock())
	if alone, _ := c.lock.TryLock(); alone {
		for _, day := range c.days {
			keys := keys(day)
			entries, _ := os.ReadDir(c.folder(day))
			for _, entry := range slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
				view, _, _ := strings.Cut(entry.Name(), ".")
				return keys[view] != "" && strings.HasPrefix(entry.Name(), keys[view])
			}) {
				_ = os.Remove(filepath.Join(c.folder(day), entry.Name())) // a read-only user cannot, and need not
			}
		}
	}
	return errors.Join(err, c.lock.Close())
}
