package surveil

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

// The version of the store's files, and of the truth's.
const format = 1

// Store keeps alerts and dispositions in a data directory:
//
//	surveillance/alerts/DATE.json         each pattern's latest alerts, and those it once raised
//	surveillance/dispositions/DATE.json   every disposition made, oldest first
//
// Writers take turns under a lock and replace a file whole, durably, so a
// reader needs no lock and a crash leaves the old file or the new.
type Store struct {
	dir string
	fs  disk.FS
}

// NewStore names a data directory's store, which the first write creates.
func NewStore(data string) *Store { return &Store{filepath.Join(data, "surveillance"), disk.OS{}} }

type alertFile struct {
	Format  int      `json:"format"`
	Skipped []Skip   `json:"skipped,omitempty"`
	Alerts  []*Alert `json:"alerts"`
	// Retired alerts are kept so that one raised again gets its id back.
	Retired []*Alert `json:"retired,omitempty"`
	// Failed names the patterns whose latest run broke.
	Failed []string `json:"failed,omitempty"`
}

func (s *Store) path(folder string, date market.Date) string {
	return filepath.Join(s.dir, folder, date.String()+".json")
}

// readJSON leaves into alone if there is no file.
func readJSON(path string, into any) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var head struct{ Format int }
	if err = json.Unmarshal(data, &head); head.Format > format {
		return fmt.Errorf("%s is format %d, and this Nacre reads format %d: upgrade Nacre", path, head.Format, format)
	} else if err == nil && head.Format < 1 {
		err = errors.New("it states no format")
	} else if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		return fmt.Errorf("%s is damaged (%w); restore it from a backup, or move it away to start afresh", path, err)
	}
	return nil
}

func (s *Store) write(path string, file any) error {
	data, err := json.Marshal(file)
	if err != nil {
		return err
	}
	if err := disk.MkdirAll(s.fs, filepath.Dir(path)); err != nil {
		return err
	}
	return disk.Publish(s.fs, filepath.Join(filepath.Dir(path), ".next.tmp"), path, append(data, '\n'))
}

func (s *Store) locked(ctx context.Context, work func() error) error {
	if err := disk.MkdirAll(s.fs, s.dir); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(s.dir, ".lock"), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		return err
	}
	return errors.Join(work(), lock.Close())
}

func (s *Store) read(date market.Date) (*alertFile, error) {
	file := &alertFile{Format: format}
	var decided dispositionFile
	if err := errors.Join(readJSON(s.path("alerts", date), file), readJSON(s.path("dispositions", date), &decided)); err != nil {
		return nil, err
	}
	history := map[string][]Disposition{}
	for _, d := range decided.Dispositions {
		history[d.Alert] = append(history[d.Alert], d)
	}
	for _, a := range slices.Concat(file.Alerts, file.Retired) {
		a.Date, a.History = date, history[a.ID]
		delete(history, a.ID)
	}
	// If the alerts' file has gone, the dispositions still say what they were about.
	for _, d := range decided.Dispositions {
		if h := history[d.Alert]; h != nil {
			file.Retired = append(file.Retired, &Alert{ID: d.Alert, Pattern: d.Pattern, Episode: h[len(h)-1].About, Date: date, History: h})
			delete(history, d.Alert)
		}
	}
	return file, nil
}

// Day returns what is stored of a date, without running anything.
func (s *Store) Day(date market.Date) (*Day, error) {
	file, err := s.read(date)
	if err != nil {
		return nil, err
	}
	return &Day{Date: date, Alerts: file.Alerts, Skipped: file.Skipped, Lapsed: disposed(file.Retired), broken: file.Failed}, nil
}

func disposed(alerts []*Alert) []*Alert {
	return slices.DeleteFunc(slices.Clone(alerts), func(a *Alert) bool { return len(a.History) == 0 })
}

// Recall gives a day's alerts the ids and dispositions that they had in earlier runs. It writes nothing.
func (s *Store) Recall(day *Day) error {
	_, err := s.recall(day)
	return err
}

// Save is Recall, and then stores the day. The alerts of patterns that did not run stay,
// and are marked stale if the pattern failed.
func (s *Store) Save(ctx context.Context, day *Day) error {
	return s.locked(ctx, func() error {
		file, err := s.recall(day)
		if err != nil {
			return err
		}
		return s.write(s.path("alerts", day.Date), file)
	})
}

func (s *Store) recall(day *Day) (*alertFile, error) {
	file, err := s.read(day.Date)
	if err != nil {
		return nil, err
	}
	tried := map[string]bool{}
	for _, p := range day.Ran {
		tried[p.Name] = true
	}
	for _, skip := range day.Skipped {
		tried[skip.Pattern] = true
	}
	file.Failed = append(slices.DeleteFunc(file.Failed, func(name string) bool { return tried[name] }), day.broken...)
	file.Failed = slices.Compact(slices.Sorted(slices.Values(file.Failed)))
	var others []*Alert
	for _, a := range file.Alerts {
		if a.Stale = slices.Contains(file.Failed, a.Pattern); tried[a.Pattern] && !a.Stale {
			file.Retired = append(file.Retired, a)
		} else {
			others = append(others, a)
		}
	}
	file.Retired = trim(inherit(day.Alerts, file.Retired))
	day.Unchecked = disposed(others)
	file.Alerts = slices.Concat(others, day.Alerts)
	file.Skipped = append(slices.DeleteFunc(file.Skipped, func(s Skip) bool { return tried[s.Pattern] }), day.Skipped...)
	Rank(file.Alerts)
	Rank(day.Alerts)
	day.Lapsed = disposed(file.Retired)
	return file, nil
}

// A trial with loose thresholds can retire thousands of alerts at once.
const retiredMax = 1000

// trim forgets the oldest retired alerts, but never one with a disposition.
func trim(retired []*Alert) []*Alert {
	excess := len(retired) - retiredMax
	return slices.DeleteFunc(retired, func(a *Alert) bool {
		excess--
		return excess >= 0 && len(a.History) == 0
	})
}
