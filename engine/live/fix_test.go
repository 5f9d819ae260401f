package live

import (
	"os"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// fixRig gives the firms ONE and TWO a FIX port each. ONE asks for cancel on system failure.
func fixRig(t *testing.T) *rig {
	t.Parallel() // a session's first logon waits for a whole second
	r := newRig(t, "2026-03-16 10:00:00")
	for _, firm := range []string{"ONE", "TWO"} {
		r.Config.Members = append(r.Config.Members, config.Member{Member: market.Member{MPID: firm, Firm: firm, Role: market.EEM}})
		r.Config.Ports = append(r.Config.Ports, config.Port{Protocol: market.FIX, Firm: firm, MPIDs: []string{firm}, CompID: firm, DoneForDay: "gtc"})
	}
	r.Config.Firms = append(r.Config.Firms, config.Firm{Name: "ONE", CancelOnFailure: true})
	r.start()
	r.op(Op{Action: "list", Series: "ACME270115C00999000"})
	return r
}

type fixClient struct{ *fixtest.Client }

// fix logs on afresh. What was never sent still follows.
func (r *rig) fix(firm string) fixClient {
	port := r.venue.ports[slices.IndexFunc(r.venue.ports, func(p Port) bool { return p.SenderCompID == firm })]
	c := fixClient{fixtest.Dial(r.T, port.Addr, firm, port.TargetCompID)}
	c.Logon("141=Y")
	return c
}

func (c fixClient) ask(msgType, fields string, answers ...string) {
	c.Send(msgType, "50="+c.Sender+"|57=TEST|55=ACME|167=OPT|200=202701|205=15|201=1|202=999|60="+fixtest.Now()+"|40=2|77=O|204=0|"+fields)
	for _, want := range answers {
		c.Expect(want)
	}
}

// crash stops the venue, and leaves its files as a kill would.
func (r *rig) crash() {
	r.stop()
	r.check(os.WriteFile(r.venue.runningMark(r.venue.Date()), nil, 0o600))
}

func TestAGTCOrderReturnsToItsFIXPort(t *testing.T) {
	r := fixRig(t)
	one, two := r.fix("ONE"), r.fix("TWO")
	one.ask("D", "11=gtc|54=1|38=10|44=1|59=1|1=ACCT", "150=0")
	one.ask("D", "11=day|54=1|38=10|44=0.9|59=0", "150=0")
	one.ask("D", "11=large|54=1|38=60|44=0.8|59=1", "150=0")
	two.ask("D", "11=1|54=2|38=4|44=1|59=3", "150=0", "150=2")
	r.until("17:00:00")
	for _, want := range []string{"150=1|14=4", "150=3|11=gtc|151=6", "150=3|11=large", "35=5|58=the session has ended"} {
		one.Expect(want)
	}

	r.stop()
	r.setWall("2026-03-17 10:00:00")
	slices.Reverse(r.Config.Ports)
	r.Config.Firms[len(r.Config.Firms)-1].SizeMax = 50
	r.start()
	r.restart()
	one, two = r.fix("ONE"), r.fix("TWO")
	one.Expect("150=4|11=large|58=84: MaxOrderSize Exceeded")
	one.ask("H", "11=gtc|54=1", "20=3|39=1|38=10|14=4|151=6|1=ACCT")
	one.ask("D", "11=gtc|54=1|38=1|44=0.5|59=0", "103=6")
	one.ask("D", "11=day|54=1|38=1|44=0.5|59=0", "150=0")
	two.ask("D", "11=1|54=2|38=1|44=1|59=3", "150=0", "150=2")
	one.Expect("150=1|11=gtc|14=5|151=5")
	one.ask("G", "11=less|41=gtc|54=1|38=7|44=1|59=1", "150=5|14=5|151=2")
	one.ask("F", "11=x|41=less|54=1", "150=6|58=CxlQty:2", "150=4")
}

func TestCancelOnSystemFailure(t *testing.T) {
	r := fixRig(t)
	if _, err := os.Stat(r.venue.runningMark(r.venue.Date())); err != nil {
		t.Fatal("a kill would pass for a stop: ", err)
	}
	failures := func(date market.Date) []string {
		return journaled(r, date, 1, func(e *event.Canceled) string {
			return map[bool]string{true: e.Price.String()}[e.Reason == event.ByFailure]
		})
	}
	monday, one := r.venue.Date(), r.fix("ONE")
	one.ask("D", "11=gtc|54=1|38=10|44=1|59=1", "150=0")
	one.ask("D", "11=day|54=1|38=10|44=0.9|59=0", "150=0")
	r.fix("TWO").ask("D", "11=1|54=1|38=10|44=0.8|59=0|18=o", "150=0")
	r.restart()
	r.equal(failures(monday), []string{})

	r.crash()
	r.start()
	one = r.fix("ONE")
	one.Expect("150=4|11=gtc|58=17: System Unavailable")
	one.Expect("150=4|11=day")
	r.fix("TWO").ask("H", "11=1|54=1", "39=0")

	// A day that is never resumed is dealt with before the next takes its GTC orders.
	one.ask("D", "11=later|54=1|38=10|44=0.7|59=1", "150=0")
	r.crash()
	r.setWall("2026-03-17 10:00:00")
	r.start()
	r.equal(failures(monday), []string{"1.00", "0.90", "0.70"})

	// After the close a failure takes nothing.
	r.op(Op{Action: "list", Series: "ACME270115C00999000"})
	r.fix("ONE").ask("D", "11=gtc|54=1|38=10|44=1|59=1", "150=0")
	r.until("16:20:00")
	r.crash()
	r.start()
	r.equal([]any{r.venue.Date(), failures(monday + 1)}, []any{monday + 1, []string{}})
}
