package export

import (
	"encoding/json"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/rebuild"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

const manifestFormat = 1

// manifest has no time or path of its own, so that it is the same on every run.
type manifest struct {
	Format  int            `json:"format"`
	Nacre   string         `json:"nacre_version"`
	Options *Request       `json:"options"`
	Days    []manifestDay  `json:"days"`
	Files   []output.Entry `json:"files"`
}

type manifestDay struct {
	Date        market.Date `json:"date"`
	Venue       string      `json:"venue"`
	Instruments int         `json:"instruments"`
	Inferred    int64       `json:"inferred_events"`
	Amendments  int64       `json:"busts_and_corrections"`
	Streams     []source    `json:"streams"`
}

// source says where a stream came from. The configuration lists members, so only its digest is given.
type source struct {
	Engine        int             `json:"engine"`
	Source        string          `json:"source"`
	Seed          *json.Number    `json:"seed"`
	Configuration json.RawMessage `json:"configuration"`
	Input         string          `json:"input"`
	Events        uint64          `json:"events"`
	Parts         []lake.Part     `json:"parts"`
}

func newManifest(r *Request) *manifest {
	m := &manifest{Format: manifestFormat, Nacre: "(unknown)", Options: r}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		m.Nacre = build.Main.Version
	}
	return m
}

func (m *manifest) addDay(snapshot *lake.Snapshot, streams []*lake.Stream, instruments int, counts rebuild.Counts) error {
	day := manifestDay{Date: streams[0].Date, Venue: streams[0].Venue, Instruments: instruments, Inferred: counts.Inferred, Amendments: counts.Amendments}
	for _, s := range streams {
		from, err := describe(snapshot, s)
		if err != nil {
			return err
		}
		day.Streams = append(day.Streams, from)
	}
	m.Days = append(m.Days, day)
	return nil
}

func describe(snapshot *lake.Snapshot, s *lake.Stream) (source, error) {
	from := source{Engine: s.Engine, Source: s.Source, Input: s.Input, Events: s.Last}
	// The other tables' sizes would tell of rejects and protections, which are not public.
	for _, part := range s.Parts {
		part.Files = slices.DeleteFunc(slices.Clone(part.Files), func(f lake.File) bool { return !slices.Contains(rebuild.Tables, f.Table) })
		from.Parts = append(from.Parts, part)
	}
	paths, err := snapshot.Paths(s, "sessions")
	if err != nil {
		return from, err
	}
	var texts cursor.Words
	c := cursor.New(paths, cursor.Column{Name: "seed", Code: texts.Code}, cursor.Column{Name: "configuration", Code: texts.Code})
	defer c.Close()
	if c.Next() && c.Value(0) != 0 {
		from.Seed, from.Configuration = new(json.Number(texts.Word(c.Value(0)))), json.RawMessage(texts.Word(c.Value(1)))
	}
	return from, c.Err()
}

func (m *manifest) notes(f *format) (notes []string) {
	if f.wire {
		return m.Options.wireNotes()
	}
	var inferred, amendments int64
	for _, day := range m.Days {
		inferred, amendments = inferred+day.Inferred, amendments+day.Amendments
	}
	if inferred > 0 {
		notes = append(notes, fmt.Sprintf("%d book events are inferred, where the imported files leave out an order or its cancel. "+
			"The best bid and offer equal the lake's; deeper levels are approximate.", inferred))
	}
	if amendments > 0 && !slices.Contains([]string{table.Arrow, table.Parquet, table.CSV}, f.name) {
		notes = append(notes, fmt.Sprintf("%s has no busts or corrections, so trades stand as first reported; --to csv states the changes (%d).", f.name, amendments))
	}
	return notes
}

// listedIn returns the files that a manifest lists, and whether it is one of Nacre's.
func listedIn(data []byte) (files []output.Entry, ok bool) {
	var m manifest
	err := json.Unmarshal(data, &m)
	return m.Files, err == nil && m.Nacre != ""
}
