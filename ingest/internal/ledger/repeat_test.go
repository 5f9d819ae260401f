package ledger

import (
	"slices"
	"strings"
	"testing"
)

// Each case must hold within one import, and against the lake.
func TestWhichFillsAreOne(t *testing.T) {
	const long = " exec=111904391 order=4t098m client=425"
	for _, c := range []struct {
		name, first, second string
		fills               int
		note                string
	}{
		{"resend", "exec=1 order=1", "exec=1 order=1 at=9 resent", 1, ""},
		{"resend under a later ClOrdID", "exec=1 order=1 client=a", "exec=1 order=1 client=b at=9 resent", 1, ""},
		{"another tag names the member", "exec=1 order=1", "exec=1 order=1 member=ACCOUNT", 1, noteMember},
		{"other terms", "exec=1 order=1", "exec=1 order=1 price=2", 1, noteConflict},
		{"other symbol alone", "exec=1 order=1", "exec=1 order=1 symbol=TSCO.L", 1, noteConflict},
		{"two days", "exec=1 order=1", "exec=1 order=1 day=1", 2, ""},
		{"both sides", "exec=1 order=1", "exec=1 order=2 side=sell", 2, ""},
		{"legs", "exec=1 order=1 strategy=S", "exec=1 order=1 strategy=S symbol=ABC", 2, ""},
		{"ids start again", "exec=1 order=1 client=a", "exec=1 order=1 client=b at=60", 2, noteReused},
		{"two counterparties", "exec=1 order=1", "exec=1 order=1 from=OTHER qty=3", 2, ""},
		{"two counterparties alike", long, long + " from=OTHER", 2, noteRival},
		{"strangers with short ids", "exec=1 order=1", "exec=1 order=1 from=A to=B", 2, noteRival},
		{"next hop", "exec=1 order=1", "exec=1 order=1 from=FIRM to=CLIENT at=1", 1, noteCopy},
		{"drop copy", "exec=1 order=1", "exec=1 order=1 to=BACKOFFICE", 1, noteCopy},
		{"pence to pounds", long + " price=1049.1 currency=GBp", long + " from=ROUTER to=FUND price=10.491 currency=GBP", 1, noteCopy},
		{"FXD and CTD", "exec=101 order=7 native", "exec=0101 from=CTD to= client=x native", 1, ""},
		{"leading zeros", "exec=101", "exec=0101", 2, ""},
		{"ids that are not UTF-8", "exec=a\xe9", "exec=a\xe8", 2, ""},
		{"the same, repeated", "exec=a\xe9 from=\xe9", "exec=a\xe9 from=\xe9", 1, ""},
		{"no ExecID", "exec=0 order=1", "exec=0 order=1 at=1", 2, noteAnonymous},
		{"no ExecID, in two files", "order=1", "order=1", 1, ""},
		{"sides with no id in common", "exec=4 order=2", "exec=5 order=3 side=sell", 2, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			together, apart := newRig(t), newRig(t)
			apart.record("fill " + c.first)
			for r, s := range map[*rig]Summary{together: together.record("fill "+c.first, "fill "+c.second), apart: apart.record("fill " + c.second)} {
				got := r.rows("executions", "day exec_id side symbol")
				if slices.Sort(got); len(got) != c.fills || len(slices.Compact(got)) != c.fills || s.Duplicate != int64(2-c.fills) {
					t.Errorf("want %d different fills, got %q and %+v", c.fills, got, s)
				}
				if c.note != "" && !noted(s, c.note) {
					t.Errorf("the notes are %+v", s.Notes)
				}
			}
		})
	}
}

func TestSharedIDs(t *testing.T) {
	r := newRig(t)
	r.options.SharedIDs = true
	r.record("fill exec=1 order=1; fill exec=1 order=1 from=BROKERDROP")
	r.want("executions", "counterparty source_line", "BROKER 1")
}

func TestFillsWithNoIDCountAsOftenAsOneFileHasThem(t *testing.T) {
	r := newRig(t)
	r.record("fill order=1; fill order=1; fill order=1 resent")
	r.record("fill order=1; fill order=1; fill order=1")
	r.want("executions", "source_line", "1", "2", "3")
}

func TestTradeIDs(t *testing.T) {
	r := newRig(t)
	r.record(`fill exec=1 order=1; fill exec=1 order=2 side=sell;
		fill exec=2 trade=T; fill exec=3 trade=T side=sell; fill exec=3 trade=T from=OTHER qty=1`)
	if id := r.rows("executions", "trade_id"); id[0] != id[1] || id[2] != id[3] || id[1] == id[2] || id[3] == id[4] {
		t.Errorf("trade ids are %v", id)
	}
	if s := r.record("fill exec=4 symbol=DELL; fill exec=5 symbol=DELL side=sell"); !noted(s, noteUnpaired) {
		t.Errorf("the notes are %+v", s.Notes)
	}
	r = newRig(t)
	r.record("fill exec=301 trade=101 order=201 native")
	r.want("executions", "exec_id trade_id order_id exec_ref trade_ref order_ref", "301 101 201 301 101 201")
}

func TestOneExecIDOnEveryOrder(t *testing.T) {
	var log []string
	for i := range 300 {
		log = append(log, "fill exec=1 order=x"+strings.Repeat("a", i%20)+strings.Repeat("b", i/20))
	}
	r := newRig(t)
	if first, again := r.record(strings.Join(log, ";")), r.record(strings.Join(log, ";")); first.Fills != 300 || again.Duplicate != 300 {
		t.Errorf("recorded %d fills, and found %d again", first.Fills, again.Duplicate)
	}
}

func TestDuplicatesAreListedInOrderOfLine(t *testing.T) {
	const log = "fill exec=1 order=1; bust exec=2 ref=1 order=1 at=1; fill exec=3 order=2 at=2"
	r := newRig(t)
	r.record(log)
	want := []Place{{"log", 1}, {"log", 2}, {"log", 3}}
	if got := r.record(log).Duplicates; len(got) != 1 || !slices.Equal(got[0].Places, want) {
		t.Errorf("the duplicates are %+v", got)
	}
}

func TestFillsFollowAReplacementThatKeepsItsOrderID(t *testing.T) {
	const entered = `order order=77 client=a size=10 native; fill exec=1 order=77 client=a qty=4 at=1 native;
		replace order=77 client=b orig=a size=30 cum=4 at=2 native`
	const filled = "fill exec=2 order=77 client=b qty=26 at=3 native"
	together, apart := newRig(t), newRig(t)
	together.record(entered, filled)
	apart.record(entered)
	apart.record(filled)
	for _, r := range []*rig{together, apart} {
		ids := r.rows("orders", "order_id")
		if len(ids) != 2 || ids[0] != "77" || ids[1] == "77" {
			t.Fatalf("the orders are %q", ids)
		}
		r.want("executions", "order_id qty", "77 4", ids[1]+" 26")
	}
}
