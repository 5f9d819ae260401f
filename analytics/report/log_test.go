package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// MANY trades DUAL in pounds and in pence, and SAP in euros with a commission. Its first fill of
// SAP is of an order that the log does not show. EURO has one currency, and ANON names none.
const log = `56=MANY|37=A|17=1|150=F|55=SAP|54=1|31=100|32=30|15=EUR|12=1.5|13=3
56=MANY|37=B|11=b|17=2|150=0|39=0|55=SAP|54=2|38=40|40=2|44=102|151=40|14=0|15=EUR
56=MANY|37=B|11=b|17=3|150=F|55=SAP|54=2|31=102|32=10|15=EUR|12=0.75|13=3
56=MANY|37=C|17=4|150=F|55=DUAL|54=1|31=2.5|32=100|15=GBP|851=4
56=MANY|37=D|17=5|150=F|55=DUAL|54=2|31=260|32=100|15=GBp
56=EURO|37=E|17=6|150=F|55=SAP|54=1|31=99.5|32=2|15=EUR
56=ANON|37=F|17=7|150=F|55=IBM|54=1|31=7|32=3`

func TestALogsCurrenciesAreNeverAdded(t *testing.T) {
	dir := t.TempDir()
	var text strings.Builder
	for line := range strings.Lines(log) {
		text.WriteString("8=FIX.4.4|9=0|35=8|49=BROKER|52=20260316-14:00:00|" + strings.TrimSpace(line) + "|10=000|\n")
	}
	path, l := filepath.Join(dir, "drop.log"), must(lake.Open(dir, queries.Views()))
	must(0, os.WriteFile(path, []byte(text.String()), 0o666))
	must(ingest.Import(t.Context(), l, []string{path}, ingest.Options{}))
	snapshot := must(l.Snapshot(t.Context()))
	defer snapshot.Close()
	must(report.Write(t.Context(), snapshot, report.Options{Kinds: []report.Kind{report.Member, report.Venue}, Dir: dir}))
	dir = filepath.Join(dir, "2026-03-16", "imported")

	for _, c := range []struct{ file, columns, want string }{
		{"member/MANY/currencies", "currency volume notional net_fees", "EUR,40,4020,2.25 GBP,100,250, GBp,100,26000,"},
		{"member/MANY/summary", "currency volume notional net_fees market_share maker_volume arm_triggers fill_rate", "mixed,240,,,,,,0.25"},
		{"member/MANY/classes", "underlying currency notional", "DUAL,mixed, SAP,EUR,4020"},
		{"member/MANY/orders", "underlying filled_qty fill_rate", "SAP,10,0.25"},
		{"member/MANY/positions", "symbol currency position realized_pnl trading_pnl", "SAP,EUR,20,20, DUAL,GBP,100,0, DUAL,GBp,-100,0,"},
		{"member/MANY/settlement", "currency net_settlement", "EUR,-1980 GBP,-250 GBp,26000 EUR,-1980 GBP,-250 GBp,26000"},
		{"member/EURO/summary", "currency notional", "EUR,199"},
		{"venue/summary", "currency volume notional", "mixed,245,"},
		{"venue/currencies", "currency notional", "EUR,4219 GBP,250 GBp,26000 USD,21"},
		{"venue/underlyings", "underlying low high", "DUAL,, SAP,99.5,102 IBM,7,7"},
		{"venue/tie_out", "figure", ""},
	} {
		var got []string
		for _, row := range rows(filepath.Join(dir, c.file+".csv")) {
			var cells []string
			for column := range strings.FieldsSeq(c.columns) {
				cell := row[column]
				if strings.Contains(cell, ".") {
					cell = strings.TrimSuffix(strings.TrimRight(cell, "0"), ".")
				}
				cells = append(cells, cell)
			}
			got = append(got, strings.Join(cells, ","))
		}
		if got := strings.Join(got, " "); got != c.want {
			t.Errorf("%s: %s\n got %s\nwant %s", c.file, c.columns, got, c.want)
		}
	}

	for folder, want := range map[string]string{
		"member/MANY": "26,000.00\u00a0GBp", "member/EURO": "199.00\u00a0EUR", "member/ANON": "taken to be in US dollars", "venue": "4,219.00\u00a0EUR",
	} {
		page := contents(filepath.Join(dir, folder))["report.html"]
		if !strings.Contains(page, want) || strings.Count(page, "What the log cannot show") != 1 {
			t.Errorf("%s lacks %q, or does not say once what is unavailable", folder, want)
		}
		for _, empty := range []string{"None.", "Execution quality", "Tie-out", "Protections"} {
			if strings.Contains(page, ">"+empty+"<") {
				t.Errorf("%s has %q", folder, empty)
			}
		}
		if strings.Contains(page, "$") != (folder == "member/ANON" || folder == "venue") {
			t.Errorf("%s is wrong about dollars", folder)
		}
	}
}
