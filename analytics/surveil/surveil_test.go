package surveil_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
)

var fills = []fill{{own1, 0, 10}, {rival, 100, 70}, {own2, 300, 60}, {own1, 600, 20}, {own1, 901, 30}, {own1, 902, 9}}

func TestEpisodesMergeAcrossAFirmsMPIDs(t *testing.T) {
	date := dropCopy(t, t.TempDir(), monday, fills...)
	alerts := run(t, date, large(t)).Alerts
	same(t, "300 s apart merge and 301 do not", brief(alerts), "RIVL:70[2] OWN2:60[1 3 4] OWN1:30[5]")
	same(t, "start", alerts[1].Starts.Format(time.RFC3339Nano), "2026-03-16T13:30:00.000000001Z")
	same(t, "span", alerts[1].Ends.Sub(alerts[1].Starts), 600*time.Second)
	same(t, "explanation", alerts[1].Explanation, "OWN2 paid $each for 60.")
	same(t, "a weaker episode's MPID", alerts[1].Involves("own", "own1"), true)
	same(t, "another's MPID", alerts[1].Involves("", "RIVL"), false)
	same(t, "overridden", brief(run(t, date, large(t, "merge_within_s=301", "min_qty=8.5")).Alerts), "RIVL:70[2] OWN2:60[1 3 4 5 6]")

	morning := run(t, dropCopy(t, t.TempDir(), monday, fills[:1]...), large(t)).Alerts
	same(t, "the id before the day grew", morning[0].ID, alerts[1].ID)
}

func TestBrokenPatternsLeaveTheOthers(t *testing.T) {
	// The folder's name has all that a path pattern or SQL could trip on.
	dir := filepath.Join(t.TempDir(), "it's [a] day*")
	dropCopy(t, dir, monday-3, fills...)
	date := dropCopy(t, dir, monday, fills...)
	truth := filepath.Join(dir, "truth", "2026-03-16.json")
	must(0, errors.Join(os.Mkdir(filepath.Dir(truth), 0o777), os.WriteFile(truth, []byte(`{"format": 1}`), 0o666)))
	path := func(name string) string {
		return "'" + strings.NewReplacer("'", "''", "[", "[[]", "*", "[*]").Replace(dir) + "/" + name + "'"
	}
	const sealed = "and no other file"
	cases := [][3]string{
		{"FROM fills", "FROM fills, read_json(" + path("truth/2026-03-16.json") + ")", sealed},
		{"FROM fills", "FROM fills, read_text(" + path("lake/orders/date=2026-03-16/../../../truth/2026-03-16.json") + ") t(f)", sealed},
		{"FROM fills", "FROM fills, glob(" + path("*/*") + ")", sealed},
		{"FROM fills", "FROM fills, (SELECT count(*) FROM read_parquet(" + path("lake/orders/date=2026-03-13/*/*") + "))", sealed},
		{"SELECT venue", "SET enable_external_access = true; SELECT venue", "exactly one SQL statement"},
		{"SELECT venue", "CREATE TABLE x AS SELECT venue", "only a query that reads"},
		{"FROM fills", "FROM fills fills fills", "LINE 8"},
		{"qty AS score", "qtty AS score", `"qtty"`},
		{"qty AS score", "qty", "no column score"},
		{"qty AS score", "'high' AS score", "score is of type VARCHAR"},
		{"qty AS score", "qty * 2 AS score", "outside 0 to 100"},
		{"qty AS score", "NULL::INT AS score", "score is null"},
		{"ts AS starts", "seq AS starts", "starts is of type BIGINT"},
		{"ts AS starts", "ts + INTERVAL 1 SECOND AS starts", "ends before it starts"},
		{"mpid || ", "NULL || ", "explanation is null"},
		{"seq: seq, ", "", "events is of type"},
		{"seq: seq", "seq: NULL", "needs its evidence"},
		{"FROM fills", "FROM fills, range(4001)", "limit of 20000 episodes"},
	}
	patterns := large(t)
	for i, c := range cases {
		name := fmt.Sprint("broken_", i)
		patterns = append(patterns, must(surveil.ParsePattern(name, name+".sql", strings.Replace(largeFills, c[0], c[1], 1))))
	}
	day := run(t, date, patterns)
	same(t, "alerts", brief(day.Alerts), "RIVL:70[2] OWN2:60[1 3 4] OWN1:30[5]")
	if len(day.Failed) != len(cases) {
		t.Fatalf("%d of %d failed: %v", len(day.Failed), len(cases), day.Failed)
	}
	for i, c := range cases {
		says(t, day.Failed[i], fmt.Sprintf("broken_%d.sql failed on 2026-03-16", i))
		says(t, day.Failed[i], c[2])
	}
}

func TestDropCopyRunsWhatItCan(t *testing.T) {
	patterns, broken, err := surveil.Load(config.Surveillance{})
	must(0, errors.Join(append(broken, err)...))
	day := run(t, dropCopy(t, t.TempDir(), monday, fill{own1, 0, 10}, fill{own2, 5000, 10}), patterns)
	must(0, errors.Join(day.Failed...))
	same(t, "patterns accounted for", len(day.Ran)+len(day.Skipped), 12)
	lacks := map[string]string{}
	for _, s := range day.Skipped {
		lacks[s.Pattern] = s.Lacks
	}
	for pattern, want := range map[string]string{"prearranged": "both sides", "arm_baiting": "ARM", "mini_manipulation": "stock market", "trade_through": "national", "obvious_error": "national"} {
		says(t, errors.New(pattern+" lacks "+lacks[pattern]), want)
	}
	for _, pattern := range []string{"quote_stuffing", "wash_trade", "front_running"} {
		same(t, pattern+" lacks", lacks[pattern], "")
	}
}

func TestHeaderErrors(t *testing.T) {
	for _, c := range [][3]string{
		{"-- kind: conduct\n", "", "x.sql:1: the file must open with"},
		{"conduct", "crime", `x.sql:2: the kind is "crime"`},
		{"needs: members", "needs: member", `x.sql:3: there is no need "member"; did you mean members?`},
		{"threshold:", "treshold:", `x.sql:4: the header has no key "treshold"; did you mean threshold?`},
		{"= 10", "= 1e3", `x.sql:4: min_qty is "1e3"`},
		{"min_qty = 10", "min_qty 10", "x.sql:4: "},
		{"-- needs: members", "-- threshold: min_qty = 1 Again.", "x.sql:4: the threshold min_qty is declared twice"},
		{"$min_qty", "$min_qyt", `x.sql:9: the header declares no threshold "min_qyt"; did you mean min_qty?`},
	} {
		_, err := surveil.ParsePattern("x", "x.sql", strings.Replace(largeFills, c[0], c[1], 1))
		says(t, err, c[2])
	}
}

func TestPatternsAsEditorsSaveThem(t *testing.T) {
	dir, windows := t.TempDir(), "\ufeff"+strings.ReplaceAll(largeFills, "\n", "\r\n")
	var wide []byte
	for _, unit := range utf16.Encode([]rune(windows)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, text := range map[string]string{
		"bom.SQL": windows, "wide.sql": string(wide), "spoofing.sql": largeFills, "._bom.sql": "\x00", "notes.txt": "",
		"My Pattern.sql": largeFills, "huge.sql": strings.Repeat("-", 256<<10+1),
	} {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	patterns, broken, err := surveil.Load(config.Surveillance{Patterns: dir})
	must(0, err)
	same(t, "broken files", len(broken), 2)
	says(t, errors.Join(broken...), "My Pattern.sql: name the file with")
	says(t, errors.Join(broken...), "huge.sql: holds more than the limit")
	same(t, "patterns", len(patterns), 12+2)
	patterns = slices.DeleteFunc(patterns, func(p *surveil.Pattern) bool { return p.Summary != "Large fills." })
	same(t, "alerts", brief(run(t, dropCopy(t, t.TempDir(), monday, fills[1]), patterns).Alerts), "RIVL:70[1] RIVL:70[1] RIVL:70[1]")
}

func TestScoringIsStrict(t *testing.T) {
	dir := t.TempDir()
	day := run(t, dropCopy(t, dir, monday, append(slices.Clone(fills), fill{rival, 5000, 15})...), large(t))
	var card surveil.Scorecard
	says(t, card.Add(dir, day), "simulate --abuse")
	episode := func(pattern string, innocent bool, variant, venue string, order int) string {
		return fmt.Sprintf(`{"pattern": %q, "innocent": %t, "variant": %q, "orders": [{"venue": %q, "order_id": %d}]}`, pattern, innocent, variant, venue, order)
	}
	const here = "pearl-options"
	truth := `{"format": 1, "episodes": [` + strings.Join([]string{
		episode("large", false, "first", here, 1), episode("large", false, "second", here, 4), episode("large", false, "small", here, 6),
		episode("large", true, "hedge", here, 2), episode("other", false, "act", here, 5), episode("large", false, "elsewhere", "pearl-equities", 7),
	}, ",") + "]}"
	must(0, errors.Join(os.Mkdir(filepath.Join(dir, "truth"), 0o777), os.WriteFile(filepath.Join(dir, "truth", "2026-03-16.json"), []byte(truth), 0o666)))
	must(0, card.Add(dir, day))
	same(t, "patterns", len(card.Scores), 1)
	same(t, "score", *card.Scores[0], surveil.Score{Pattern: "large", Planted: 4, Found: 2, Alerts: 4, Right: 1, LookAlikes: 1})
	var causes []string
	for _, m := range card.Mistakes {
		causes = append(causes, fmt.Sprint(m.Alert != nil, " ", m.Cause))
	}
	same(t, "mistakes", strings.Join(causes, ", "),
		"true large look-alike: hedge, true other: act, true ordinary trading, false large: small, false large: elsewhere")
}
