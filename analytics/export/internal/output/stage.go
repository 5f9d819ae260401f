package output

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

const (
	manifestName = "manifest.json"
	partial      = ".nacre-partial"
)

// Lister returns the files that a manifest lists, and whether it is one.
type Lister func(manifest []byte) ([]Entry, bool)

// Stage is a Dir out of sight, which Commit moves into place.
type Stage struct {
	Dir
	Scratch string // for temporary files

	target  string
	exists  bool
	replace bool
	list    Lister
	lock    *flock.Flock
}

// Begin prepares to fill a folder that is new or empty, or with replace holds
// only an earlier export. It clears away what a killed export left.
func Begin(target string, replace bool, list Lister) (*Stage, error) {
	s := &Stage{target: filepath.Clean(target), replace: replace, list: list}
	info, err := os.Stat(s.target)
	// A folder that exists can be a mount or someone's working directory, so it is filled and never swapped.
	s.Scratch = filepath.Join(s.target, partial)
	if s.exists = err == nil; errors.Is(err, fs.ErrNotExist) {
		s.Scratch = filepath.Join(filepath.Dir(s.target), "."+filepath.Base(s.target)+partial)
	} else if err != nil {
		return nil, err
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, and an export is a folder; give another --out", target)
	}
	if err := s.checkTarget(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.Scratch, 0o777); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", target, errors.Unwrap(err))
	}
	s.lock = flock.New(filepath.Join(s.Scratch, "lock"))
	if ok, err := s.lock.TryLock(); err != nil {
		return nil, err
	} else if !ok {
		return nil, fmt.Errorf("another export is writing %s; wait for it, or give another --out", target)
	}
	s.Root = filepath.Join(s.Scratch, "new")
	if err := errors.Join(os.RemoveAll(s.Root), os.RemoveAll(s.old()), os.Mkdir(s.Root, 0o777)); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Stage) old() string { return filepath.Join(s.Scratch, "old") }

// checkTarget refuses a folder that holds anything not to be replaced.
func (s *Stage) checkTarget() error {
	if held, err := children(s.target); !s.exists || len(held) == 0 && err == nil {
		return nil
	}
	data, _ := os.ReadFile(filepath.Join(s.target, manifestName)) // one that cannot be read is no manifest
	entries, isExport := s.list(data)
	if !isExport {
		return fmt.Errorf("%s is not empty and is not an export; give a new or empty folder as --out", s.target)
	} else if !s.replace {
		return fmt.Errorf("%s holds an export already; give --replace, or another --out", s.target)
	}
	ours := map[string]bool{manifestName: true}
	for _, e := range entries {
		ours[e.Path] = true
	}
	return fs.WalkDir(os.DirFS(s.target), ".", func(path string, d fs.DirEntry, err error) error {
		if path == partial {
			return fs.SkipDir
		} else if err == nil && !d.IsDir() && !ours[path] {
			return fmt.Errorf("%s holds %s, which is no part of its export; move that away, or give another --out", s.target, path)
		}
		return err
	})
}

// children lists what a folder holds of an export, the manifest last.
func children(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if e.Name() != partial {
			names = append(names, e.Name())
		}
	}
	if i := slices.Index(names, manifestName); i >= 0 {
		names = append(slices.Delete(names, i, i+1), manifestName)
	}
	return names, err
}

// Commit adds the manifest and puts the files in place.
func (s *Stage) Commit(manifest any) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(manifest); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(s.Root, manifestName), []byte(text.String()), 0o666); err != nil {
		return err
	}
	if !s.exists {
		return os.Rename(s.Root, s.target)
	}
	// The folder may have gained a file since it was first checked.
	if err := errors.Join(s.checkTarget(), os.Mkdir(s.old(), 0o777)); err != nil {
		return err
	}
	stale, staleErr := children(s.target)
	fresh, freshErr := children(s.Root)
	if err := errors.Join(staleErr, freshErr); err != nil {
		return err
	}
	// The old manifest goes first and the new one comes last, so a folder that has one is whole.
	var moves [][2]string
	for _, name := range slices.Backward(stale) {
		moves = append(moves, [2]string{filepath.Join(s.target, name), filepath.Join(s.old(), name)})
	}
	for _, name := range fresh {
		moves = append(moves, [2]string{filepath.Join(s.Root, name), filepath.Join(s.target, name)})
	}
	for i, move := range moves {
		if err := os.Rename(move[0], move[1]); err != nil {
			for _, made := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(made[1], made[0]))
			}
			return err
		}
	}
	return nil
}

// Close removes whatever was not committed.
func (s *Stage) Close() {
	s.Abandon()
	// What cannot be removed now, the next export to this folder clears.
	_, _ = os.RemoveAll(s.Scratch), s.lock.Close()
}
