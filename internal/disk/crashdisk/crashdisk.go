// Package crashdisk is a disk.FS for tests. It works on real files until a
// chosen operation, fails that one and all after it, and can then lose
// whatever had not been synced, as a power cut would.
package crashdisk

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/nacre-markets/nacre/internal/disk"
)

// ErrCrashed is what every operation returns from the crash on.
var ErrCrashed = errors.New("the machine has crashed")

// FS is safe for concurrent use.
type FS struct {
	mu      sync.Mutex
	left    int
	random  *rand.Rand
	files   []*file
	pending []change // to names, in folders not yet synced
}

type change struct {
	dir  string
	undo func()
}

// New returns an FS that allows the given number of operations.
func New(operations int, seed uint64) *FS {
	return &FS{left: operations, random: rand.New(rand.NewPCG(seed, uint64(operations)))}
}

// Crashed reports whether the crash was reached.
func (c *FS) Crashed() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.left < 0
}

func (c *FS) do(operation func() error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.left--; c.left < 0 {
		return ErrCrashed
	}
	return operation()
}

// name runs an operation that changes what path names, and notes how to undo it.
func (c *FS) name(path string, operation func() error, undo func()) error {
	return c.do(func() error {
		old, missing := os.ReadFile(path)
		if err := operation(); err != nil {
			return err
		}
		c.pending = append(c.pending, change{filepath.Dir(path), func() {
			if undo(); missing == nil {
				_ = os.WriteFile(path, old, 0o666) // its folder may be lost too
			}
		}})
		return nil
	})
}

// Create implements disk.FS.
func (c *FS) Create(path string) (disk.File, error) {
	f := &file{fs: c, path: path}
	return f, c.name(path, func() (err error) {
		if f.real, err = os.Create(path); err == nil {
			c.files = append(c.files, f)
		}
		return err
	}, func() { _ = os.Remove(path) })
}

// Mkdir implements disk.FS.
func (c *FS) Mkdir(path string) error {
	return c.name(path, func() error { return os.Mkdir(path, 0o777) }, func() { _ = os.RemoveAll(path) })
}

// Rename implements disk.FS.
func (c *FS) Rename(from, to string) error {
	return c.name(to, func() error {
		for _, f := range c.files {
			switch f.path {
			case to:
				f.path = ""
			case from:
				f.path = to
			}
		}
		return os.Rename(from, to)
	}, func() { _ = os.Rename(to, from) })
}

// Remove implements disk.FS.
func (c *FS) Remove(path string) error {
	return c.name(path, func() error { return os.Remove(path) }, func() {})
}

// SyncDir implements disk.FS.
func (c *FS) SyncDir(path string) error {
	return c.do(func() error {
		c.pending = slices.DeleteFunc(c.pending, func(p change) bool { return p.dir == path })
		return nil
	})
}

// CutPower loses a random part of the unsynced data and names.
func (c *FS) CutPower() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, f := range c.files {
		if f.written > f.synced {
			_ = os.Truncate(f.path, f.synced+c.random.Int64N(f.written-f.synced)) // it may have been removed
		}
	}
	for _, p := range slices.Backward(c.pending) {
		if c.random.IntN(3) > 0 {
			p.undo()
		}
	}
}

type file struct {
	fs              *FS
	real            *os.File
	path            string
	written, synced int64
}

func (f *file) Write(p []byte) (n int, err error) {
	err = f.fs.do(func() error {
		n, err = f.real.Write(p)
		f.written += int64(n)
		return err
	})
	return n, err
}

func (f *file) Sync() error {
	return f.fs.do(func() error {
		f.synced = f.written
		return nil
	})
}

func (f *file) Close() error { return f.real.Close() }
