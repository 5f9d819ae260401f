package journal

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Path returns where a stream's journal lives, relative to the data directory.
func Path(s market.Stream) string {
	return filepath.Join("journal", "date="+s.Date.String(), "venue="+s.Venue, fmt.Sprintf("engine-%02d.journal", s.Engine))
}

// List returns the streams that have a journal in a data directory, by date, venue and engine.
func List(dataDir string) (streams []market.Stream) {
	paths, _ := fs.Glob(os.DirFS(dataDir), "journal/date=*/venue=*/engine-*.journal") // the pattern is valid
	for _, path := range paths {
		parts := strings.Split(path, "/")
		s := market.Stream{Venue: strings.TrimPrefix(parts[2], "venue=")}
		// A name that does not parse is not the one that Path gives, and is passed over.
		s.Date, _ = market.ParseDate(strings.TrimPrefix(parts[1], "date="))
		_, _ = fmt.Sscanf(parts[3], "engine-%d", &s.Engine)
		if Path(s) == filepath.FromSlash(path) {
			streams = append(streams, s)
		}
	}
	return streams
}

// ReadSession returns what a stream's journal starts with, or io.EOF if it has no whole frame yet.
func ReadSession(dataDir string, s market.Stream) (session market.Session, err error) {
	file, err := os.Open(filepath.Join(dataDir, Path(s)))
	if err != nil {
		return session, err
	}
	defer file.Close()
	err = NewReader(file, file.Name()).Next(func(e event.Event) {
		if start, ok := e.(*event.Start); ok {
			session = start.Session
		}
	})
	return session, err
}
