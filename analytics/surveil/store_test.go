package surveil_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/internal/disk/crashdisk"
)

func decide(id, status, note string) surveil.Disposition {
	return surveil.Disposition{Alert: id, Status: status, Note: note, By: "ana", At: time.Date(2026, 3, 17, 14, 0, 0, 0, time.UTC)}
}

func TestDispositionsFollowTheirAlert(t *testing.T) {
	dir := t.TempDir()
	date, store := dropCopy(t, dir, monday, fills...), surveil.NewStore(dir)
	save := func(patterns []*surveil.Pattern) *surveil.Day {
		day := run(t, date, patterns)
		must(0, store.Save(t.Context(), day))
		return day
	}
	id := save(large(t, "min_qty=20")).Alerts[1].ID
	must(store.Dispose(t.Context(), decide(id, "reviewing", "")))
	must(store.Dispose(t.Context(), decide(id, "dismissed", "A hedge")))

	// An earlier episode joins, which alone would give another id.
	day := save(large(t))
	same(t, "alerts", brief(day.Alerts), "RIVL:70[2] OWN2:60[1 3 4] OWN1:30[5]")
	same(t, "id", day.Alerts[1].ID, id)
	same(t, "note", day.Alerts[1].Latest().Note, "A hedge")
	same(t, "grown", day.Alerts[1].Grown(), true)
	same(t, "the firm's other alert", day.Alerts[2].Latest().Status, "open")

	day = save(large(t, "merge_within_s=1"))
	for _, a := range day.Alerts {
		same(t, "after a split, dismissed "+brief([]*surveil.Alert{a}), a.Latest().Status == "dismissed", a.Score == 60)
	}

	same(t, "unchecked when its pattern does not run", brief(save(nil).Unchecked), "OWN2:60[3]")
	same(t, "stored meanwhile", len(must(store.Day(monday)).Alerts), 5)

	day = save(large(t, "min_qty=65"))
	same(t, "alerts", brief(day.Alerts), "RIVL:70[2]")
	same(t, "lapsed", brief(day.Lapsed), "OWN2:60[3]")

	day = save(large(t))
	same(t, "id once raised again", day.Alerts[1].ID, id)
	same(t, "history", len(day.Alerts[1].History), 2)
	same(t, "lapsed", len(day.Lapsed), 0)

	must(0, os.RemoveAll(filepath.Join(dir, "surveillance", "alerts")))
	same(t, "id from the dispositions alone", must(store.Day(monday)).Lapsed[0].ID, id)
}

// The id of the one alert in testdata/format1 that is still raised.
const storedID = "20260316-0123456789"

func format1(t *testing.T) (dir string, _ *surveil.Store) {
	dir = t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS("testdata/format1")))
	return dir, surveil.NewStore(dir)
}

// Never write testdata/format1 again: add a folder for a new format.
func TestFormat1StillOpens(t *testing.T) {
	dir, store := format1(t)
	day := must(store.Day(monday))
	a := day.Alerts[0]
	same(t, "alerts", brief(day.Alerts), "OWN1:60[3]")
	same(t, "alert", fmt.Sprintln(a.ID, a.Pattern, a.Kind, a.Venue, a.Firm, a.OtherFirm, a.OtherMPID, a.Underlying, a.Symbol, a.Ends.Sub(a.Starts), a.Explanation, a.Thresholds[0], a.Evidence()),
		storedID+" large conduct pearl-options OWN RIVAL RIVL IBM IBM   260320C00050000 1.000000001s OWN1 traded 60. {min_qty 20 10 The smallest fill. } [{pearl-options 1 8 3 fill}]\n")
	d := a.Latest()
	same(t, "disposition", fmt.Sprintln(len(a.History), d.Status, d.Note, d.By, d.At, d.Episodes), "2 escalated Again ana 2026-03-17 15:00:00 +0000 UTC 1\n")
	same(t, "lapsed", day.Lapsed[0].Latest().Status, "dismissed")
	same(t, "skipped", day.Skipped[0], surveil.Skip{Pattern: "prearranged", Venue: "nasdaq", Lacks: "orders"})

	path := filepath.Join(dir, "surveillance", "dispositions", "2026-03-16.json")
	for text, want := range map[string]string{`{"format": 2, "dispositions": 0}`: "upgrade Nacre", `{"format": 1, "dispo`: "is damaged", `{}`: "is damaged"} {
		must(0, os.WriteFile(path, []byte(text), 0o666))
		_, err := store.Dispose(t.Context(), decide(storedID, "open", ""))
		says(t, err, want)
		same(t, "the refused file", string(must(os.ReadFile(path))), text)
	}
}

func TestBadDispositions(t *testing.T) {
	_, store := format1(t)
	for want, d := range map[string]surveil.Disposition{
		"did you mean dismissed?":  decide(storedID, "dismiss", ""),
		"did you mean " + storedID: decide(storedID[:18], "open", ""),
		"is not an alert's id":     decide("../x", "open", ""),
		"--date 2026-03-17":        decide("20260317-0123456789", "open", ""),
		"4000 characters":          decide(storedID, "open", strings.Repeat("é", 4001)),
		"not UTF-8":                decide(storedID, "open", "\xe9"),
		"give --by":                {Alert: storedID, Status: "open"},
	} {
		_, err := store.Dispose(t.Context(), d)
		says(t, err, want)
	}
	same(t, "history", len(must(store.Day(monday)).Alerts[0].History), 2)
}

func TestWritersLoseNothing(t *testing.T) {
	dir, store := format1(t)
	const writers = 16
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() { must(surveil.NewStore(dir).Dispose(t.Context(), decide(storedID, "reviewing", fmt.Sprint(i)))) })
		group.Go(func() { must(0, surveil.NewStore(dir).Save(t.Context(), &surveil.Day{Date: monday})) })
	}
	group.Wait()
	notes := map[string]bool{}
	for _, d := range must(store.Day(monday)).Alerts[0].History[2:] {
		notes[d.Note] = true
	}
	same(t, "notes", len(notes), writers)
}

func TestPowerCutAtEveryStep(t *testing.T) {
	for seed := range uint64(4) {
		for operations, crashed := 0, true; crashed; operations++ {
			_, store := format1(t)
			fs, acknowledged := crashdisk.New(operations, seed), 2
			for range 2 {
				if _, err := store.On(fs).Dispose(t.Context(), decide(storedID, "open", "")); err == nil {
					acknowledged++
				}
				_ = store.On(fs).Save(t.Context(), &surveil.Day{Date: monday}) // it fails once the disk has
			}
			crashed = fs.Crashed()
			fs.CutPower()
			kept := len(must(store.Dispose(t.Context(), decide(storedID, "open", ""))).History) - 1
			if kept < acknowledged || kept > acknowledged+1 || len(must(store.Day(monday)).Alerts) != 1 {
				t.Fatalf("seed %d, after %d operations: %d dispositions were acknowledged and %d kept", seed, operations, acknowledged, kept)
			}
		}
	}
}

func TestAFailedPatternsAlertsAreMarkedStale(t *testing.T) {
	dir, folder, reports := t.TempDir(), t.TempDir(), t.TempDir()
	date, store := dropCopy(t, dir, monday, fills[1]), surveil.NewStore(dir)
	for _, c := range []struct {
		what, sql, pattern string
		stale              bool
	}{
		{"sound", largeFills, "large", false},
		{"fails", strings.Replace(largeFills, "FROM fills", "FROM nowhere", 1), "large", true},
		{"left out", largeFills, "wash_trade", true},
		{"mended", largeFills, "large", false},
		{"unreadable", "SELECT 1", "large", true},
	} {
		must(0, os.WriteFile(filepath.Join(folder, "large.sql"), []byte(c.sql), 0o666))
		patterns, broken, err := surveil.Load(config.Surveillance{Patterns: folder}, c.pattern)
		must(0, err)
		day := must(surveil.Run(t.Context(), date, surveil.Options{Patterns: patterns, Broken: broken}))
		must(0, store.Save(t.Context(), day))
		must(0, store.WritePages(t.Context(), date, day, reports, 0))
		alert, queue := must(store.Day(monday)).Alerts[0], surveil.QueuePage(reports, monday)
		same(t, c.what+": stale", alert.Stale, c.stale)
		for _, page := range []string{queue, filepath.Join(filepath.Dir(queue), alert.ID+".html")} {
			same(t, c.what+": marked in "+filepath.Base(page), strings.Contains(string(must(os.ReadFile(page))), "failed in its latest run"), c.stale)
		}
	}
}
