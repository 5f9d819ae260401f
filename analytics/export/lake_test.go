package export_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var testDate = must(market.ParseDate("2026-03-16"))

func newLake(t *testing.T) *lake.Lake { return must(lake.Open(t.TempDir(), queries.Views())) }

// source is a lake, and DuckDB over it to say what an export should hold.
type source struct {
	*testing.T
	snapshot *lake.Snapshot
	db       *analytics.DB
}

func open(t *testing.T, l *lake.Lake) *source {
	s := &source{T: t, snapshot: must(l.Snapshot(t.Context()))}
	s.db = must(analytics.Open(t.Context(), s.snapshot))
	t.Cleanup(func() { _, _ = s.db.Close(), s.snapshot.Close() })
	return s
}

func simulated(t *testing.T, day sim.Day) *source {
	l := newLake(t)
	day.Config, day.Date = must(config.Load("")), testDate
	must(record.Simulate(t.Context(), l, day, func(string) bool { return false }))
	return open(t, l)
}

// export returns the folder that it wrote.
func (s *source) export(r export.Request) string {
	s.Helper()
	r.Dir = filepath.Join(s.TempDir(), "out")
	if _, err := export.Write(s.Context(), s.snapshot, r); err != nil {
		s.Fatal(err)
	}
	return r.Dir
}

// query returns rows as text, with "" for null.
func (s *source) query(sql string) [][]string {
	s.Helper()
	var text bytes.Buffer
	if err := s.db.Query(s.Context(), sql, must(tabular.NewWriter(&text, "csv"))); err != nil {
		s.Fatal(err)
	}
	return must(csv.NewReader(&text).ReadAll())[1:]
}

// none fails if a query has rows.
func (s *source) none(what, sql string) {
	s.Helper()
	if rows := s.query("FROM (" + sql + ") LIMIT 3"); len(rows) > 0 {
		s.Errorf("%s: %v", what, rows)
	}
}

// some fails unless a query has rows, so that a test cannot pass for want of a case.
func (s *source) some(sql string) {
	s.Helper()
	if len(s.query("SELECT 1 FROM ("+sql+") LIMIT 1")) == 0 {
		s.Errorf("the day has no %s", sql)
	}
}

func glob(dir, pattern string) []string { return must(filepath.Glob(filepath.Join(dir, pattern))) }

func readCSV(path string) [][]string {
	return must(csv.NewReader(bytes.NewReader(must(os.ReadFile(path)))).ReadAll())
}

func number(text string) int64 {
	if text == "" {
		return 0
	}
	return must(strconv.ParseInt(text, 10, 64))
}

func millionths(text string) int64 {
	if text == "" {
		return 0
	}
	return int64(must(market.ParsePrice(text)))
}
