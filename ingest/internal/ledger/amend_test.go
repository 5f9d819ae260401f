package ledger

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestWhichFillIsAmended(t *testing.T) {
	for _, c := range []struct{ name, log, want string }{
		{"the bust's own id was used before", "fill exec=1 order=1; fill exec=2 order=2; bust exec=2 ref=1 order=1", "0 bust 1 buy 10 1.5"},
		{"two counterparties", "fill exec=1; fill exec=1 from=B qty=3; bust exec=2 ref=1 from=B", "0 bust 1 buy 3 1.5"},
		{"a stranger's id", "fill exec=1 order=1; bust exec=2 ref=1 order=1 from=B", ""},
		{"ids restart daily", "fill exec=1 order=7; fill exec=1 order=8 day=1; bust exec=2 ref=1 order=7 day=1", "0 bust 1 buy 10 1.5"},
		{"today's id comes later", "fill exec=1; bust exec=9 ref=1 day=1; fill exec=1 day=1 at=600", "0 bust 1 buy 10 1.5"},
		{"today's first", "fill exec=1; fill exec=1 day=1; bust exec=2 ref=1 day=1", "1 bust 1 buy 10 1.5"},
		{"too old", "fill exec=1; bust exec=2 ref=1 day=32", ""},
		{"one side", "fill exec=1; fill exec=1 side=sell; bust exec=2 ref=1 side=sell", "0 bust 1 sell 10 1.5"},
		{"no side", "fill exec=1; fill exec=1 side=sell; bust exec=2 ref=1 side=", "0 bust 1 buy 10 1.5; 0 bust 1 sell 10 1.5"},
		{"a whole strategy", "fill exec=1 order=1 strategy=S; fill exec=1 order=1 strategy=S symbol=ABC qty=20; bust exec=2 ref=1 order=1 symbol=S qty=10",
			"0 bust 1 buy 10 1.5; 0 bust 1 buy 20 1.5"},
		{"by trade", "fill exec=1 trade=5 native; fill exec=2 trade=5 side=sell native; bust exec=3 trade=5 side=sell from=CTD native", "0 bust 2 sell 10 1.5"},
		{"the order has a new id", "fill exec=1 order=1; bust exec=2 ref=1 order=2", "0 bust 1 buy 10 1.5"},
		{"on two hops", "fill exec=1 order=1; bust exec=2 ref=1 order=1; bust exec=2 ref=1 order=1 from=FIRM to=FUND", "0 bust 1 buy 10 1.5"},
		{"one term at a time", "fill exec=1; correction exec=2 ref=1 qty=4 at=1; correction exec=3 ref=1 price=2 at=2",
			"0 correction 1 buy 4 1.5; 0 correction 1 buy 4 2"},
		{"a chain, backwards and at one time", "bust exec=4 ref=3; correction exec=3 ref=2 price=3; correction exec=2 ref=1 price=2 qty=4; fill exec=1",
			"0 correction 1 buy 4 2; 0 correction 1 buy 4 3; 0 bust 1 buy 4 3"},
		{"under the fill's own id", "fill exec=1; correction exec=1 price=2 at=1; correction exec=1 price=3 at=2",
			"0 correction 1 buy 10 2; 0 correction 1 buy 10 3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			together, apart := newRig(t), newRig(t)
			together.record(c.log)
			for line := range strings.SplitSeq(c.log, ";") {
				apart.record(line)
			}
			for _, r := range []*rig{together, apart} {
				if s := r.record(c.log); s.Recorded != 0 {
					t.Errorf("a second import recorded %d messages", s.Recorded)
				}
				if got := amendments(r); got != c.want {
					t.Errorf("got  %s\nwant %s", got, c.want)
				}
			}
		})
	}
}

// amendments lists day, action, the fill's ExecID, side, size and price.
func amendments(r *rig) string {
	var found []string
	refs := map[string]string{}
	for _, row := range r.rows("executions", "day action exec_ref side qty price exec_id amends") {
		if c := strings.Fields(row); c[1] == "trade" {
			refs[c[0]+c[6]] = c[2]
		} else {
			c[2] = refs[c[0]+c[7]]
			found = append(found, strings.Join(c[:6], " "))
		}
	}
	return strings.Join(found, "; ")
}

func TestFilesInAnyOrder(t *testing.T) {
	files := []string{
		"fill exec=1 order=1; fill exec=2 order=2 member=LATE",
		"fill exec=2 order=2 member=LATE; fill exec=3 order=3 at=5 symbol=ABC; bust exec=4 ref=1 order=1 at=9",
		"correction exec=1 ref=2 order=2 price=2 qty=10 day=1; fill exec=2 order=9 symbol=ABC day=1",
		"correction exec=7 ref=1 order=2 price=3 qty=4 day=2; bust exec=8 ref=404 day=2",
	}
	const columns = "day ts action symbol mpid exec_id trade_id order_id amends price qty exec_ref"
	whole := newRig(t)
	if s := whole.record(files...); s.Fills != 4 || s.Busts != 2 || s.Corrections != 2 || s.Duplicate != 1 || !noted(s, noteEarly) {
		t.Errorf("summary: %+v", s)
	}
	if got, want := amendments(whole), "0 bust 1 buy 10 1.5; 0 correction 2 buy 10 2; 0 correction 2 buy 4 3"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	whole.want("early_amendments", "day amends_ref", "2 404")
	want := slices.Sorted(slices.Values(whole.rows("executions", columns)))
	random := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		r, order := newRig(t), random.Perm(len(files))
		for _, i := range order {
			r.record(files[i])
		}
		if got := slices.Sorted(slices.Values(r.rows("executions", columns))); !slices.Equal(got, want) {
			t.Errorf("in the order %v:\n got %q\nwant %q", order, got, want)
		}
	}
}
