package config

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Surveillance is the [surveillance] table. Its names are checked by whoever knows the patterns.
type Surveillance struct {
	Patterns   string // a folder of the user's own
	Thresholds []Threshold
}

// Threshold overrides one number in a surveillance pattern.
type Threshold struct {
	Pattern, Name string
	Value         string // a plain decimal
	Where         string // the file and line, or the flag
}

func (s *Surveillance) read(path string, text []byte, table map[string]any) error {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		where := path + lineOf(text, "surveillance."+strings.ToLower(key))
		if folder, isText := table[key].(string); key == "patterns" && isText && folder != "" {
			if s.Patterns = folder; !filepath.IsAbs(folder) {
				s.Patterns = filepath.Join(filepath.Dir(path), folder)
			}
			continue
		}
		values, isTable := table[key].(map[string]any)
		if !isTable {
			return fmt.Errorf(`%s: [surveillance] takes only patterns = "FOLDER"; a threshold goes under its pattern, as in [surveillance.spoofing]`, where)
		}
		for _, name := range slices.Sorted(maps.Keys(values)) {
			t := Threshold{Pattern: key, Name: name, Where: path + lineOf(text, strings.ToLower("surveillance."+key+"."+name))}
			switch n := values[name].(type) {
			case int64:
				t.Value = strconv.FormatInt(n, 10)
			case float64:
				t.Value = strconv.FormatFloat(n, 'f', -1, 64)
			default:
				return fmt.Errorf("%s: surveillance.%s.%s must be a number, without quotes", t.Where, key, name)
			}
			s.Thresholds = append(s.Thresholds, t)
		}
	}
	return nil
}
