package arm_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/arm"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// simulate plays a small day for each seed, under tight limits. The seed picks netting, reset-on-quote and the multipliers.
func simulate(t *testing.T, seeds int) (snapshot *lake.Snapshot, triggers int) {
	t.Helper()
	l, date := must(lake.Open(t.TempDir(), queries.Views())), must(market.ParseDate("2026-03-31"))
	for seed := range seeds {
		c := must(config.Load(""))
		c.ARM.Net, c.ARM.ResetOnQuote, c.ARM.Percent = seed&1 != 0, seed&2 != 0, 50
		for i, m := range c.Members {
			if m.Maker != nil && len(m.Maker.ARM) > 0 {
				m.Maker.ARM = []config.ARM{{Percent: 20 + 10*((seed+i)%9), PeriodMS: []int{100, 1000, 15000}[(seed+i)%3], Multipliers: map[string]int{
					"priority_customer": (7*seed + i) % 31, "firm": (3*seed + 5*i) % 23,
				}}}
			}
		}
		date = (date - 1).LastTradingDay()
		day := sim.Day{Config: c, Date: date, Seed: uint64(seed + 1), Events: 60_000}
		triggers += int(must(record.Simulate(t.Context(), l, day, func(string) bool { return false })).ARMTriggers)
	}
	snapshot = must(l.Snapshot(t.Context()))
	t.Cleanup(func() { snapshot.Close() })
	return snapshot, triggers
}

func open(t *testing.T, snapshot *lake.Snapshot, f arm.Filter) *arm.Analysis {
	t.Helper()
	a := must(arm.Open(t.Context(), snapshot, f))
	t.Cleanup(func() { a.Close() })
	return a
}

// rewrite replaces each file of a table with a query over it, which reads it as "stored".
func rewrite(t *testing.T, snapshot *lake.Snapshot, table, query string) {
	t.Helper()
	db := must(analytics.Open(t.Context(), snapshot))
	defer db.Close()
	for _, path := range must(filepath.Glob(filepath.Join(snapshot.Lake().Dir(), "lake", table, "*", "*", "*.parquet"))) {
		var file bytes.Buffer
		must(0, db.Parquet(t.Context(), fmt.Sprintf("WITH stored AS (FROM read_parquet('%s', hive_partitioning = false)) %s", path, query), &file))
		must(0, os.Remove(path))
		must(0, os.WriteFile(path, file.Bytes(), 0o666))
	}
}

func TestTheAuditAgreesWithTheEngineOnTwentySeeds(t *testing.T) {
	t.Parallel()
	snapshot, triggers := simulate(t, 20)
	audit := must(open(t, snapshot, arm.Filter{}).Audit(t.Context()))
	t.Logf("%d triggers from %d fills", triggers, audit.Fills)
	if triggers < 1000 || audit.Recomputed != triggers || audit.Recorded != triggers || len(audit.Differences.Rows) > 0 {
		var found strings.Builder
		must(0, page.Table{Table: audit.Differences}.Head(10).Write(&found, "csv"))
		t.Errorf("the engine fired %d, the audit recomputed %d:\n%s", triggers, audit.Recomputed, &found)
	}
}

func TestTheAuditFindsEachChangeToALakeOnce(t *testing.T) {
	t.Parallel()
	snapshot, _ := simulate(t, 1)
	a := open(t, snapshot, arm.Filter{})
	triggers := page.Table{Table: must(a.List(t.Context(), arm.Triggers, false))}.Where("engine", "1")
	removed, doubled, altered := triggers.Rows()[1], triggers.Rows()[3], triggers.Rows()[5]
	// The added trigger follows the first fill of a real one, so a recount from it would lose that one too.
	var cutShort page.Row
	for _, r := range triggers.Rows()[6:] {
		if r.Number("fills") > 1 {
			cutShort = r
		}
	}
	rewrite(t, snapshot, "protections", fmt.Sprintf(`
		SELECT * REPLACE (if((engine, seq) = (1, %s), value + 1, value)::DECIMAL(18,6) AS value) FROM stored WHERE (engine, seq) <> (1, %s)
		UNION ALL SELECT * REPLACE (seq + 1 AS seq) FROM stored WHERE (engine, seq) = (1, %s)
		UNION ALL SELECT * REPLACE (since_seq + 1 AS seq) FROM stored WHERE (engine, seq) = (1, %s)`,
		altered.Text("trigger_seq"), removed.Text("trigger_seq"), doubled.Text("trigger_seq"), cutShort.Text("trigger_seq")))

	found := page.Table{Table: must(open(t, snapshot, arm.Filter{}).Audit(t.Context())).Differences}
	for i, want := range []page.Row{removed, doubled, altered, cutShort} {
		finding := []string{"missed", "unwarranted", "misstated", "unwarranted"}[i]
		if found.By("finding", "mpid", "underlying", "ts").Of(finding, want.Text("mpid"), want.Text("underlying"), want.Text("ts")).Len() != 1 {
			t.Errorf("trigger %s is not found %s", want.Text("id"), finding)
		}
	}
	if found.Len() != 4 {
		t.Errorf("got %d differences for 4 changes", found.Len())
	}
}

func TestAMembersOwnDataIsEnough(t *testing.T) {
	t.Parallel()
	snapshot, _ := simulate(t, 1)
	own := arm.Filter{MPID: "chly"}
	a := open(t, snapshot, own)
	id := page.Table{Table: must(a.List(t.Context(), arm.Triggers, false))}.First().Text("id")
	var want, got, text strings.Builder
	must(0, a.Explain(t.Context(), id, "csv", &want))
	for _, topic := range []arm.Topic{arm.Triggers, arm.NearMisses, arm.Cascades, arm.Headroom} {
		must(0, page.Table{Table: must(a.List(t.Context(), topic, false))}.Write(&text, "csv"))
	}
	must(0, a.Explain(t.Context(), id, "table", &text))
	for _, other := range []string{"ALPA", "BRVO", "DLTA"} {
		if strings.Contains(text.String(), other) {
			t.Errorf("a member is told of %s", other)
		}
	}

	rewrite(t, snapshot, "orders", "FROM stored WHERE mpid = 'CHLY'")
	rewrite(t, snapshot, "executions",
		"SELECT * REPLACE (NULL::DECIMAL(18,6) AS arm_added, NULL::DECIMAL(18,6) AS arm_level) FROM stored WHERE mpid = 'CHLY'")
	rewrite(t, snapshot, "protections",
		"SELECT * REPLACE (NULL::DECIMAL(18,6) AS value, NULL::DECIMAL(18,6) AS threshold, NULL::BIGINT AS since_seq) FROM stored WHERE mpid = 'CHLY'")
	a = open(t, snapshot, arm.Filter{})
	must(0, a.Explain(t.Context(), id, "csv", &got))
	audit := must(a.Audit(t.Context()))
	if got.String() != want.String() || strings.Count(got.String(), "\n") < 2 || audit.Recorded == 0 || len(audit.Differences.Rows) > 0 {
		t.Errorf("got %+v and\n%swant\n%s", audit, &got, &want)
	}
}

func TestWithoutContraOriginsOnlyWhatNoOriginExplainsIsADifference(t *testing.T) {
	t.Parallel()
	snapshot, _ := simulate(t, 1)
	known := page.Table{Table: must(open(t, snapshot, arm.Filter{}).List(t.Context(), arm.Triggers, false))}
	rewrite(t, snapshot, "sessions", "SELECT * REPLACE ('imported' AS source) FROM stored")
	rewrite(t, snapshot, "executions", "SELECT * REPLACE (NULL::VARCHAR AS contra_origin) FROM stored")
	rewrite(t, snapshot, "protections", "SELECT * REPLACE (NULL::DECIMAL(18,6) AS value) FROM stored")
	a := open(t, snapshot, arm.Filter{})
	if audit := must(a.Audit(t.Context())); audit.Bounded == 0 || audit.Bounded+audit.Recomputed != known.Len() || len(audit.Differences.Rows) > 0 {
		t.Fatalf("got %+v for %d triggers", audit, known.Len())
	}
	var doubtful string
	for i, r := range (page.Table{Table: must(a.List(t.Context(), arm.Triggers, false))}).Rows() {
		was := known.Rows()[i]
		if level := was.Number("level"); r.Text("fills") != was.Text("fills") || r.Number("level_least") > level+1e-5 || r.Number("level_most") < level-1e-5 {
			t.Errorf("trigger %s has %s fills and from %s to %s, and had %s and %v", r.Text("id"), r.Text("fills"), r.Text("level_least"), r.Text("level_most"), was.Text("fills"), level)
		}
		if !r.Has("level") && r.Number("level_least") > 2 {
			doubtful = r.Text("mpid")
		}
	}
	// Whatever the origins, one MPID now trips too late and the others too early.
	rewrite(t, snapshot, "settings", fmt.Sprintf("SELECT * REPLACE (if(mpid = '%s', 1, 60000)::DECIMAL(18,6) AS threshold) FROM stored", doubtful))
	found := page.Table{Table: must(open(t, snapshot, arm.Filter{}).Audit(t.Context())).Differences}
	if found.By("finding", "mpid").Of("missed", doubtful).Len() == 0 || found.Where("finding", "unwarranted").Len() < known.Len()-known.Where("mpid", doubtful).Len() {
		t.Errorf("got %d missed and %d unwarranted", found.Where("finding", "missed").Len(), found.Where("finding", "unwarranted").Len())
	}
}
