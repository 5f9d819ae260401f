package realism

import (
	"fmt"
	"testing"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

func TestVerdicts(t *testing.T) {
	type row struct{ fact, measured, real, verdict, note string } // the two sides are a value and its observations
	for hasReal, rows := range map[bool][]row{
		true: {
			{"median_spread", "0.15, 600", "0.12, 600", "matches", "+25%"},
			{"median_order_size", "74, 100", "100, 100", "differs", "−26%"},
			{"cancel_to_trade", "7, 99", "7, 5000", "too little data", "99 of 100 observations"},
			{"time_to_fill", "0.5, 100", "1, 100", "matches", ""},
			{"time_to_cancel", "2.01, 100", "1, 100", "differs", ""},
			{"median_gap", "0.49, 100", "1, 100", "differs", ""},
			{"distance_behind", "0.05, 100", "NULL, 0", "too little data", "the real day cannot give it"},
			{"order_rate", "5, 100", "5, 99", "too little data", "the real day cannot give it"},
			{"hidden_share", "0.3, 100", "0.2, 100", "matches", ""},
			{"volatility_clustering", "0.02, 389", "0.04, 389", "differs", "the simulated day lacks it"},
			{"volume_spread", "-0.3, 78", "-0.1, 78", "matches", "the real day itself lacks it"},
			{"skew", "1, 389", "0.1, 389", "differs", "neither day shows it"},
			{"heavy_tails", "0.4, 389", "-0.2, 389", "matches", "neither day shows it"},
			{"burstiness", "9, 500", "2, 500", "differs", "both days show it"},
			{"intraday_u", "NULL, 900", "NULL, 900", "too little data", "these hours cannot give it"},
			{"size_tail", "NULL, 0", "4, 500", "too little data", "0 of 500 observations"},
		},
		false: {
			{"median_spread", "0.15, 600", "NULL, 0", "no reference", ""},
			{"heavy_tails", "0.5, 389", "NULL, 0", "matches", ""},
			{"return_autocorrelation", "-0.11, 389", "NULL, 0", "differs", ""},
			{"skew", "-1, 99", "NULL, 0", "too little data", "99 of 100 observations"},
		},
	} {
		db := must(duck.Open(t.Context(), 0, `CREATE TABLE measured_facts (fact TEXT, value DOUBLE, observations BIGINT);
			CREATE TABLE real_facts AS FROM measured_facts; CREATE TABLE measured_curves (x INT); CREATE TABLE real_curves (x INT)`))
		for _, r := range rows {
			must(0, db.Run(t.Context(), fmt.Sprintf("INSERT INTO measured_facts VALUES ('%s', %s); INSERT INTO real_facts VALUES ('%[1]s', %[3]s)", r.fact, r.measured, r.real)))
		}
		s := &Study{judged: &side{stream: lake.Stream{Stream: market.Stream{Venue: market.PearlEquities}, Source: market.Simulated}}}
		if hasReal {
			s.real = new(side)
		}
		must(0, s.judge(t.Context(), db))
		must(0, db.Close())
		for _, r := range rows {
			if got := (fact{s.row(r.fact), market.Simulated}); got.Text("verdict") != r.verdict || got.Note() != r.note {
				t.Errorf("%v: got %q, %q", r, got.Text("verdict"), got.Note())
			}
		}
		if first := s.facts()[0].Text("verdict"); first != "differs" {
			t.Errorf("the table opens with a fact that %s", first)
		}
	}
}
