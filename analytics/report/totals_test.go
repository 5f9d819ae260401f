package report_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

func TestMembersAddUpToTheVenue(t *testing.T) {
	f := simulated()
	facts := f.ask(t, `SELECT (SELECT count(*) > 0 FROM executions WHERE action = 'bust'),
		(SELECT count(*) > 0 FROM member_fees WHERE true_up <> 0)`)[0].Rows[0]
	if *facts[0] != "true" || *facts[1] != "true" {
		t.Fatalf("the days need a bust (%s) and a change of tier (%s)", *facts[0], *facts[1])
	}
	for period, contracts := range map[string]int64{day: f.contracts[1], both: f.contracts[0] + f.contracts[1]} {
		members, figures := rows(filepath.Join(f.reports, period, "member/*/summary.csv")), rows(filepath.Join(f.reports, period, "venue/tie_out.csv"))
		if got, want := sum(members, "volume"), fmt.Sprint(2*contracts, ".000000"); got != want || len(figures) != 7 {
			t.Errorf("%s: members traded %s and the simulator saw %s; %d figures are tied out", period, got, want, len(figures))
		}
		for i, figure := range figures {
			got := sum(members, figure["figure"])
			if got != sum(figures[i:i+1], "venue_total") || got != sum(figures[i:i+1], "members_total") {
				t.Errorf("%s: the members' files add up to %s, and the tie-out is %v", period, got, figure)
			}
		}
		if page := contents(filepath.Join(f.reports, period, "venue"))["report.html"]; !strings.Contains(page, "to the contract and the cent") {
			t.Errorf("%s: the page does not say that the totals agree", period)
		}
	}
}

func TestAFirmAddsUpItsMPIDs(t *testing.T) {
	f := simulated()
	for _, period := range []string{day, both} {
		firms, mpids := rows(filepath.Join(f.reports, period, "firm/*/summary.csv")), rows(filepath.Join(f.reports, period, "member/FOX?/summary.csv"))
		if len(firms) != 1 || len(mpids) != 2 {
			t.Fatalf("%s has %d firms and %d of its MPIDs", period, len(firms), len(mpids))
		}
		for _, column := range []string{"fills", "volume", "notional", "net_fees", "orders", "cancels"} {
			if sum(firms, column) != sum(mpids, column) {
				t.Errorf("%s %s: the firm has %s and its MPIDs %s", period, column, sum(firms, column), sum(mpids, column))
			}
		}
	}
}

// Each day's views are computed apart and pass through Parquet. None of that may show.
func TestReportsEqualTheirQueries(t *testing.T) {
	f := simulated()
	names := []string{"fees", "trades"}
	var sql []string
	for _, name := range names {
		q, _ := queries.Get("member/" + name)
		sql = append(sql, "FROM ("+strings.TrimRight(q.SQL, ";\n")+") WHERE mpid = 'BRVO' AND date = '"+lastDay+"'")
	}
	for i, want := range f.ask(t, sql...) {
		got := rows(filepath.Join(f.reports, day, "member/BRVO", names[i]+".csv"))
		if len(got) != len(want.Rows) || len(got) == 0 {
			t.Fatalf("%s has %d rows, want %d", names[i], len(got), len(want.Rows))
		}
		for r, cells := range want.Rows {
			for c, cell := range cells {
				if text := got[r][want.Columns[c].Name]; cell == nil && text != "" || cell != nil && text != *cell {
					t.Fatalf("%s, row %d: %s is %q", names[i], r, want.Columns[c].Name, text)
				}
			}
		}
	}
}

func TestTheCacheChangesNoFigure(t *testing.T) {
	f := simulated()
	want := contents(filepath.Join(f.reports, day, "member/BRVO"))
	data := t.TempDir()
	must(0, os.CopyFS(data, os.DirFS(f.snapshot.Lake().Dir())))
	snapshot := must(must(lake.Open(data, queries.Views())).Snapshot(t.Context()))
	defer snapshot.Close()
	check := func(situation string) error {
		o := options(t.TempDir(), lastDay, report.Member)
		o.MPID, o.Memory = "brvo", 512<<20
		if _, err := report.Write(t.Context(), snapshot, o); err != nil {
			return err
		}
		got := contents(filepath.Join(o.Dir, day, "member/BRVO"))
		for name := range want {
			if got[name] != want[name] && name != "report.xlsx" {
				t.Errorf("%s: %s differs", situation, name)
			}
		}
		return nil
	}

	cached := must(filepath.Glob(filepath.Join(data, "cache/daily/*/daily_volume.*")))
	stale := filepath.Join(filepath.Dir(cached[0]), "daily_volume.old.0.parquet")
	must(0, os.Link(cached[1], stale))
	must(0, os.WriteFile(cached[0], must(os.ReadFile(cached[1])), 0o666))
	var group errgroup.Group
	for range 2 {
		group.Go(func() error { return check("two at once, with another day's rows in a file") })
	}
	must(0, group.Wait())
	if _, err := os.Stat(stale); err == nil {
		t.Error("a stale file is still in the cache")
	}

	// Permissions do not stop root, so a file stands in the cache's way.
	must(0, os.RemoveAll(filepath.Join(data, "cache")))
	must(0, os.WriteFile(filepath.Join(data, "cache"), nil, 0o666))
	must(0, check("with a cache that cannot be written"))
}
