package lake

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
)

// Stream is what the lake holds of one stream: the events from 1 to Last.
type Stream struct {
	market.Stream
	Last uint64 `json:"last"`
	// The rest of the first group repeats the stream's market.Session.
	Source      string      `json:"source"`
	Input       string      `json:"input"`
	Opens       market.Time `json:"opens"`
	Closes      market.Time `json:"closes"`
	Underlyings []string    `json:"underlyings"`

	// Journaled says that the stream was committed whole, together with its journal.
	Journaled bool   `json:"journaled"`
	Parts     []Part `json:"parts"`
}

// Rivals reports whether two streams cannot both be in the lake: they are
// different recordings of one stream, or of one day of which either is simulated or served.
func (s *Stream) Rivals(other *Stream) bool {
	return s.Date == other.Date && s.Venue == other.Venue && s.Input != other.Input &&
		(s.Engine == other.Engine || s.ownsDay() || other.ownsDay())
}

func (s *Stream) ownsDay() bool { return s.Source == market.Simulated || s.Source == market.Served }

// Rows returns how many rows of a table the stream has.
func (s *Stream) Rows(table string) (rows int64) {
	for _, part := range s.Parts {
		for _, f := range part.Files {
			if f.Table == table {
				rows += f.Rows
			}
		}
	}
	return rows
}

// Part is the files that hold the events First to Last.
type Part struct {
	First uint64 `json:"first"`
	Last  uint64 `json:"last"`
	Files []File `json:"files"`
}

// File is one table's rows in a Part.
type File struct {
	Table  string `json:"table"`
	Rows   int64  `json:"rows"`
	Bytes  int64  `json:"bytes"`
	CRC32C uint32 `json:"crc32c"`
	// Columns is how many the table had at the time. The first files did not say.
	Columns int `json:"columns,omitempty"`
}

// filePath is relative to the data directory.
func filePath(s market.Stream, p *Part, table string) string {
	return filepath.Join(lakeDir, table, "date="+s.Date.String(), "venue="+s.Venue,
		fmt.Sprintf("engine-%02d_%012d-%012d.parquet", s.Engine, p.First, p.Last))
}

type manifest struct {
	Format  int      `json:"format"`
	Streams []Stream `json:"streams"`
}

func manifestPath(s market.Stream) string {
	return path.Join(manifestDir, s.Date.String()+"_"+s.Venue+".json")
}

// readManifest returns an empty manifest if there is none.
func (l *Lake) readManifest(name string) (*manifest, error) {
	m := &manifest{Format: format}
	data, err := os.ReadFile(l.path(name))
	if errors.Is(err, os.ErrNotExist) {
		return m, nil
	} else if err != nil {
		return nil, err
	}
	err = json.Unmarshal(data, m)
	if m.Format > format {
		return nil, fmt.Errorf("%s has lake format %d, and this Nacre reads format %d: upgrade Nacre", l.path(name), m.Format, format)
	}
	for i := 0; i < len(m.Streams) && err == nil; i++ {
		err = market.CheckVenue(m.Streams[i].Venue)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w; restore it from a backup, or remove it and that day's folders and record the day again", l.path(name), err)
	}
	return m, nil
}

// readStreams returns every stream, by date, venue and engine.
func (l *Lake) readStreams() (streams []Stream, err error) {
	entries, err := os.ReadDir(l.path(manifestDir))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".json" || entry.Name()[0] == '.' {
			continue
		}
		m, err := l.readManifest(path.Join(manifestDir, entry.Name()))
		if err != nil {
			return nil, err
		}
		streams = append(streams, m.Streams...)
	}
	return streams, nil
}

// find returns where a stream is in the manifest, or where it belongs.
func (m *manifest) find(s market.Stream) (int, bool) {
	return slices.BinarySearchFunc(m.Streams, s.Engine, func(have Stream, engine int) int { return have.Engine - engine })
}
