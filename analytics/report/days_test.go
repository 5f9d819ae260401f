package report_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const (
	firstDay, lastDay = "2026-03-16", "2026-03-17"
	day, both         = lastDay + "/pearl-options/", firstDay + "_" + lastDay + "/pearl-options/"
	// The firm of FOXT and FOXP, and that of ALPA.
	scriptFirm, formulaFirm = "<script>alert(1)</script>", "=1+1"
)

// fixture is two simulated days, with every report of the second and of the two together.
type fixture struct {
	snapshot  *lake.Snapshot
	reports   string
	pages     []report.Page
	contracts [2]int64
}

var scratch string

func TestMain(m *testing.M) {
	scratch = must(os.MkdirTemp("", "nacre-test-"))
	defer os.RemoveAll(scratch)
	m.Run()
}

var simulated = sync.OnceValue(func() (f fixture) {
	ctx, c := context.Background(), must(config.Load(""))
	renamed := strings.NewReplacer("FOXTROT", scriptFirm, "ALPHA", formulaFirm)
	for i := range c.Members {
		c.Members[i].Firm = renamed.Replace(c.Members[i].Firm)
	}
	for i := range c.Firms {
		c.Firms[i].Name = renamed.Replace(c.Firms[i].Name)
	}
	// Low enough that some firms move up a tier on the second day.
	for _, schedule := range c.Fees {
		for i := range schedule.Tiers {
			schedule.Tiers[i].Volume = 400 << i
		}
	}
	l := must(lake.Open(filepath.Join(scratch, "data"), queries.Views()))
	for i, date := range []string{firstDay, lastDay} {
		f.contracts[i] = must(record.Simulate(ctx, l, sim.Day{Config: c, Date: must(market.ParseDate(date)), Seed: 1, Events: 60_000}, nil)).Contracts
	}
	f.snapshot, f.reports = must(l.Snapshot(ctx)), filepath.Join(scratch, "reports")
	f.pages = must(report.Write(ctx, f.snapshot, options(f.reports, lastDay, report.Member, report.ARM, report.Venue)))
	f.pages = append(f.pages, must(report.Write(ctx, f.snapshot, options(f.reports, firstDay, report.Member, report.Venue)))...)
	return f
})

func options(dir, from string, kinds ...report.Kind) report.Options {
	return report.Options{Kinds: kinds, Dir: dir, From: must(market.ParseDate(from)), To: must(market.ParseDate(lastDay))}
}

// ask runs SQL over both days at once, with no cache and no swapped views.
func (f fixture) ask(t *testing.T, sql ...string) (tables []*tabular.Table) {
	db := must(analytics.Open(t.Context(), f.snapshot))
	defer db.Close()
	for _, query := range sql {
		table := new(tabular.Table)
		must(0, db.Query(t.Context(), query, table))
		tables = append(tables, table)
	}
	return tables
}

// rows reads the CSV files that match a pattern.
func rows(pattern string) (rows []map[string]string) {
	for _, path := range must(filepath.Glob(pattern)) {
		records := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
		for _, record := range records[1:] {
			row := map[string]string{}
			for i, name := range records[0] {
				row[name] = record[i]
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func sum(rows []map[string]string, column string) string {
	total := new(big.Rat)
	for _, row := range rows {
		n, ok := new(big.Rat).SetString(row[column])
		if !ok {
			panic(fmt.Sprintf("%s is %q", column, row[column]))
		}
		total.Add(total, n)
	}
	return total.FloatString(6)
}

// contents reads every file under a folder.
func contents(dir string) map[string]string {
	files := map[string]string{}
	must(0, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = string(must(os.ReadFile(filepath.Join(dir, path))))
		}
		return err
	}))
	return files
}
