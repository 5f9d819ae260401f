package record

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/monitor"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func serve(t *testing.T, l *lake.Lake, date market.Date) *live.Venue {
	t.Helper()
	venue, err := live.Start(t.Context(), live.Options{Dir: l.Dir(), Date: date, At: 10 * time.Hour, Speed: 100, FreePorts: true, NoSync: true})
	check(t, err)
	t.Cleanup(func() { check(t, venue.Close()) })
	return venue
}

// digests covers every row in a lake, and counts its parts.
func digests(t *testing.T, l *lake.Lake) (d columnar.Digest, parts int) {
	snapshot, err := l.Snapshot(t.Context())
	check(t, err)
	defer snapshot.Close()
	for _, s := range snapshot.Streams {
		parts += len(s.Parts)
		check(t, snapshot.Scan(t.Context(), &s, func(_ string, rows arrow.RecordBatch) error {
			d.Add(s.Stream, rows)
			return nil
		}))
	}
	return d, parts
}

func TestALakeFilledInPiecesIsTheLakeFilledAtOnce(t *testing.T) {
	l, day := setUp(t)
	m := monitor.New(slog.New(slog.DiscardHandler))
	venue := serve(t, l, day.Date)
	today, _ := servedStreams(l, day.Date)
	for range 2 { // the second follower is the one after a crash
		f := &follower{lake: l, streams: today}
		for _, action := range []string{"halt", "resume"} {
			_, err := venue.Operate(t.Context(), live.Op{Action: action, All: true, Now: true})
			check(t, err)
			check(t, f.commit(t.Context(), false))
		}
		f.close()
	}
	if _, err := Simulate(t.Context(), l, day, func(string) bool { return true }); err == nil || !strings.Contains(err.Error(), "stop it first") {
		t.Errorf("replacing a day that is being served gave %v", err)
	}
	check(t, venue.Close())
	// The next day closes this one, and its follower completes both.
	check(t, serve(t, l, day.Date+1).Close())
	check(t, Live(t.Context(), l, day.Date+1, m, nil))

	whole, _ := setUp(t)
	check(t, os.CopyFS(filepath.Join(whole.Dir(), "journal"), os.DirFS(filepath.Join(l.Dir(), "journal"))))
	check(t, Live(t.Context(), whole, day.Date+1, m, nil))
	got, parts := digests(t, l)
	if want, _ := digests(t, whole); got != want || got.Rows < 500 || parts != 4 {
		t.Errorf("got %v in %d parts, want %v in one for each day and engine", got, parts, want)
	}

	path := filepath.Join(l.Dir(), journal.Path(today[0]))
	info, err := os.Stat(path)
	check(t, err)
	check(t, os.Truncate(path, info.Size()-100))
	if err := Live(t.Context(), l, day.Date, m, nil); err == nil || !strings.Contains(err.Error(), "restore the journal") {
		t.Errorf("a journal behind the lake gave %v", err)
	}
}
