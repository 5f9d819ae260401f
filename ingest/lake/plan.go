package lake

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

// plan checks the changes against today's manifests and stages the new ones.
func (t *Txn) plan() error {
	manifests := map[string]*manifest{}
	edit := func(s market.Stream, change func(m *manifest, i int, found bool) bool) (err error) {
		name := manifestPath(s)
		if manifests[name] == nil {
			if manifests[name], err = t.manifestToEdit(s); err != nil {
				return err
			}
		}
		if i, found := manifests[name].find(s); !change(manifests[name], i, found) {
			return fmt.Errorf("%s on %s was not recorded: %w", s.Venue, s.Date, ErrConflict)
		}
		return nil
	}
	for i := range t.drops {
		if err := edit(t.drops[i].Stream, t.dropper(&t.drops[i])); err != nil {
			return err
		}
	}
	for _, s := range t.journals {
		if err := edit(s, func(_ *manifest, _ int, found bool) bool { return !found && t.journalIsFree(s) }); err != nil {
			return err
		}
	}
	for _, m := range t.merges {
		if err := edit(m.stream, m.splice); err != nil {
			return err
		}
	}
	for _, w := range t.writers {
		w.stream.Journaled = slices.Contains(t.journals, w.stream.Stream)
		if err := edit(w.stream.Stream, w.extend); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(manifests)) {
		if err := t.stageManifest(name, manifests[name]); err != nil {
			return err
		}
	}
	return nil
}

// manifestToEdit refuses a day whose manifest has been lost, as new files
// beside its old ones would give a glob every row twice.
func (t *Txn) manifestToEdit(s market.Stream) (*manifest, error) {
	m, err := t.lake.readManifest(manifestPath(s))
	if err != nil || len(m.Streams) > 0 {
		return m, err
	}
	strays, err := t.lake.strays(nil, s.Date.String(), s.Venue)
	if len(strays) > 0 {
		return nil, fmt.Errorf("%s is missing, but files such as %s remain; restore it, or remove that day's folders",
			t.lake.path(manifestPath(s)), strays[0])
	}
	return m, err
}

func (t *Txn) dropper(old *Stream) func(*manifest, int, bool) bool {
	return func(m *manifest, i int, found bool) bool {
		t.intent.Removes = append(t.intent.Removes, journal.Path(old.Stream))
		if !found || m.Streams[i].Input != old.Input || m.Streams[i].Last != old.Last {
			return !found && old.Last == 0
		}
		t.intent.Removes = append(t.intent.Removes, m.Streams[i].files()...)
		m.Streams = slices.Delete(m.Streams, i, i+1)
		return true
	}
}

func (t *Txn) journalIsFree(s market.Stream) bool {
	_, err := os.Stat(t.lake.path(journal.Path(s)))
	return err != nil || slices.Contains(t.intent.Removes, journal.Path(s))
}

func (w *Writer) extend(m *manifest, i int, found bool) bool {
	switch {
	case !found && w.after == 0 && !slices.ContainsFunc(m.Streams, func(held Stream) bool { return held.Rivals(&w.stream) }):
		m.Streams = slices.Insert(m.Streams, i, w.stream)
	case found && m.Streams[i].Last == w.after && m.Streams[i].Input == w.stream.Input:
		m.Streams[i].Last = w.stream.Last
		if held := &m.Streams[i]; w.stream.Source == market.Imported {
			held.Opens, held.Closes, held.Underlyings = w.stream.Opens, w.stream.Closes, w.stream.Underlyings
		}
		m.Streams[i].Parts = append(m.Streams[i].Parts, w.stream.Parts...)
	default:
		return false
	}
	return true
}

func (t *Txn) stageManifest(name string, m *manifest) error {
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	t.place(filepath.Base(name), name)
	return disk.WriteFile(t.lake.fs, filepath.Join(t.dir, filepath.Base(name)), append(data, '\n'))
}
