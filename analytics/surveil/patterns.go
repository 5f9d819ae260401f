package surveil

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/internal/textfile"
	"github.com/nacre-markets/nacre/queries"
)

// What a user's folder may hold.
const filesMax, fileBytesMax = 200, 256 << 10

// Load returns the built-in patterns and those in the settings' folder, with the
// thresholds overridden in order. A file that bears a built-in's name replaces it.
// With names, it returns only those. Broken holds an error for each file that is not a pattern.
func Load(settings config.Surveillance, names ...string) (patterns []*Pattern, broken []error, err error) {
	found, faults := map[string]*Pattern{}, map[string]error{}
	for _, q := range queries.Patterns() {
		name := path.Base(q.Name)
		found[name], faults[name] = ParsePattern(name, name, q.SQL)
	}
	files, err := patternFiles(settings.Patterns)
	if err != nil {
		return nil, nil, err
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
		text, err := textfile.ReadAll(file, fileBytesMax)
		if found[name], faults[name] = nil, err; err == nil {
			found[name], faults[name] = ParsePattern(name, file, string(text))
		}
	}
	known := slices.Sorted(maps.Keys(found))
	for _, t := range settings.Thresholds {
		if p, exists := found[t.Pattern]; !exists {
			return nil, nil, fmt.Errorf("%s: there is no pattern %q; %s", t.Where, t.Pattern, suggest(t.Pattern, known))
		} else if p != nil {
			if err := p.set(t); err != nil {
				return nil, nil, fmt.Errorf("%s: %w", t.Where, err)
			}
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, nil, fmt.Errorf("there is no pattern %q; %s", name, suggest(name, known))
		}
	}
	for _, name := range known {
		switch {
		case len(names) > 0 && !slices.Contains(names, name):
		case faults[name] != nil:
			broken = append(broken, unreadError{faults[name], name})
		default:
			patterns = append(patterns, found[name])
		}
	}
	return patterns, broken, nil
}

// unreadError says why a file is not a pattern.
type unreadError struct {
	error
	pattern string
}

func (e unreadError) Unwrap() error { return e.error }

func patternFiles(dir string) (files []string, err error) {
	if dir == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; name a folder of .sql patterns", dir, errors.Unwrap(err))
	}
	for _, entry := range entries {
		// Editors and macOS leave hidden files beside the real ones.
		if name := entry.Name(); strings.EqualFold(filepath.Ext(name), ".sql") && name[0] != '.' {
			files = append(files, filepath.Join(dir, name))
		}
	}
	if len(files) > filesMax {
		return nil, fmt.Errorf("%s holds %d .sql files, and the limit is %d; check that it is the right folder", dir, len(files), filesMax)
	}
	return files, nil
}

func (p *Pattern) set(to config.Threshold) error {
	t := p.threshold(to.Name)
	if t == nil {
		return fmt.Errorf("%s has no threshold %q; %s", p.Name, to.Name, suggest(to.Name, p.thresholdNames()))
	}
	t.Value, t.Where = to.Value, to.Where
	return checkValue(to.Name, to.Value)
}
