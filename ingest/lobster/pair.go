package lobster

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// pairUp returns an input for each message file that the paths name, directly
// or through its orderbook file.
func pairUp(paths []string) ([]*input, error) {
	s := shelf{folders: map[string][]file{}}
	for _, path := range paths {
		if info, err := os.Stat(path); os.IsNotExist(err) {
			return nil, fmt.Errorf("%s: %w", path, os.ErrNotExist)
		} else if err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			return nil, fmt.Errorf("%s: this is a pipe or a device, which cannot be read twice; save the data under its LOBSTER name", path)
		}
		f, err := identify(path)
		if err != nil {
			return nil, err
		}
		s.named = append(s.named, f)
	}
	var inputs []*input
	for _, f := range s.named {
		if f.kind == orderbookFile {
			if _, named := partnerAmong(s.named, f); named {
				continue
			}
			messages, found := s.partner(f)
			if !found {
				return nil, fmt.Errorf("%s: this is an orderbook file, and its message file is missing; put %s in the same folder",
					f.path, f.fileName(messageFile))
			}
			f = messages
		}
		orderbook, _ := s.partner(f)
		inputs = append(inputs, &input{request: f.request, path: f.path, orderbook: orderbook.path})
	}
	return inputs, nil
}

// shelf is where a file's other half can be.
type shelf struct {
	named   []file
	folders map[string][]file
}

// partner finds the other file of f's pair: one the user named, else one alongside.
func (s *shelf) partner(f file) (file, bool) {
	if other, found := partnerAmong(s.named, f); found {
		return other, true
	}
	return partnerAmong(s.folder(filepath.Dir(f.path)), f)
}

// Unfinished downloads, workbooks and backups share a name with the real file.
var textSuffix = regexp.MustCompile(`^[^.]*(\.(csv|tsv|txt)( \(\d+\))?)*$`)

func (s *shelf) folder(dir string) []file {
	files, listed := s.folders[dir]
	if listed {
		return files
	}
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers no partner
	for _, entry := range entries {
		f, err := parseName(filepath.Join(dir, entry.Name()))
		if err == nil && !entry.IsDir() && textSuffix.MatchString(f.suffix) {
			files = append(files, f)
		}
	}
	s.folders[dir] = files
	return files
}

// partnerAmong prefers f's folder, then f's suffix, then the plainest name.
func partnerAmong(files []file, f file) (file, bool) {
	var others []file
	for _, other := range files {
		if other.request == f.request && other.kind != f.kind {
			others = append(others, other)
		}
	}
	if len(others) == 0 {
		return file{}, false
	}
	distance := func(other file) (d int) {
		if filepath.Dir(other.path) != filepath.Dir(f.path) {
			d += 2
		}
		if other.suffix != f.suffix {
			d++
		}
		return d
	}
	return slices.MinFunc(others, func(a, b file) int {
		return cmp.Or(distance(a)-distance(b), len(a.path)-len(b.path))
	}), true
}
