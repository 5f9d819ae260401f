package foi

import (
	"fmt"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

func TestAnOrdersLife(t *testing.T) {
	r := newRig(t)
	execIDs := map[string]bool{}
	r.seen = func(m *fixsession.Message) {
		if id := m.Get(17); m.Type == "8" && execIDs[id] {
			t.Errorf("ExecID %s is used again in %v", id, m)
		}
		execIDs[m.Get(17)] = true
	}
	var accepted []event.Terms
	r.Watch = func(e event.Event) {
		if e, ok := e.(*event.Accepted); ok && e.Member == floortest.BETA {
			accepted = append(accepted, e.Terms)
		}
	}
	b, g := r.open().logon("BETA1"), r.logon("GAMMA1")
	ack := b.ask("D", "11=a|115=FUND|116=DESK|1=ACCT|76=DNR|203=0|439=77|440=SUB|109=JOE|58=to OCC|1090=3|202=50.000|38=10.0",
		"35=8|49=Pearl|50=TEST|56=BETA1|57=BETA|128=FUND|129=DESK|1=ACCT|6=0|11=a|14=0|18=|20=0|38=10|39=0|40=2|41=|44=1.00|54=1|55=IBM|58=|59=0|"+
			"60=20260310-14:00:00.000|76=DNR|77=O|150=0|151=10|167=OPT|200=202603|201=1|202=50.00|204=0|205=20|1003=|9730=")
	chain := "|37=" + ack.Get(37)
	taken := g.ask("D", "11=a|54=2|38=4|44=0.99|59=3|204=2", "150=0", "150=2|39=2|31=1.00|32=4|14=4|151=0|207=|9730=20MTNN10000000")
	b.hears("150=1|39=1|11=a|31=1.00|32=4|14=4|151=6|6=0|128=FUND|9730=02MMNN10000003|1003=" + taken.Get(1003) + chain)

	const repeated = "|439=77|440=SUB"
	b.ask("G", "11=b|41=a|38=20|44=1.01|59=1|77=C|1=IGNORED|76=PO|7777=x"+repeated,
		"150=5|39=1|11=b|41=a|38=20|14=4|151=16|44=1.01|59=1|77=C|1=ACCT|76=DNR|128="+chain)
	b.ask("F", "11=stale|41=a", "35=9|39=1|102=0"+chain)
	b.ask("H", "11=b", "20=3|150=1|39=1|11=b|14=4|151=16|31=|32="+chain)
	b.ask("F", "11=c|41=b|115=ELSE", "150=6|39=6|11=c|41=b|151=16|58=CxlQty:16|128=ELSE"+chain, "150=4|39=4|11=c|41=b|14=4|151=0|103="+chain)
	b.ask("H", "11=a", "20=3|39=4|14=4|151=0"+chain)
	b.ask("H", "11=never", "35=8|20=3|150=8|39=8|103=5|11=never|58=5: Unknown Order")
	b.ask("H", "11=b|54=2", fmt.Sprintf("35=j|45=%d|372=H|379=b|380=0|58=70: Side Mismatch", b.Seq))
	b.ask("H", "11=b|55=SPY", "35=j|58=69: Symbol Mismatch")
	g.ask("H", "11=b", "103=5")
	g.ask("H", "11=b|50=BETA", "35=j|58=18: Invalid SenderSubID")
	g.ask("F", "11=theirs|41=b|50=BETA", "35=9|39=8|37=0|58=18: Invalid SenderSubID")

	floortest.Must(t, r.venue.Do(func(market.Time) {
		var got []string
		for _, a := range accepted {
			_, _, client := a.Parties.Split()
			got = append(got, fmt.Sprintln(a.Account, a.Covered, a.CMTA, a.ClearingAccount, client, a.MVP, a.Sent == floortest.Now, "["+a.Text+"]"))
		}
		if want := []string{"ACCT covered 77 SUB JOE 3 true [to OCC]\n", "ACCT covered 77 SUB JOE 3 true []\n"}; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("the engine was given %q, want %q", got, want)
		}
	}))

	// The ClOrdID is the MPID's, whatever the engine or the port.
	b2 := r.logon("BETA2")
	b2.ask("D", "11=c"+spy, "103=6")
	b2.place("11=c|50=BETB" + spy)
	b.place("11=d" + spy)
	b2.ask("G", "11=e|41=d|38=5"+spy, "150=5|39=5|11=e|41=d|151=5")
	b.hears("150=5|11=e|41=d")
	b.ask("F", "11=f|41=e"+spy, "150=6", "150=4|11=f|41=e")
	b2.hears("150=4|11=e|41=")

	// A replacement for no more than is filled ends the order, and a market one takes what there is.
	b.place("11=h")
	g.ask("D", "11=b|54=2|38=6", "150=0", "150=2")
	b.ask("G", "11=i|41=h|38=5", "150=1", "150=5|39=2|38=6|14=6|151=0")
	b.ask("F", "11=j|41=i", "35=9|39=2|102=0")
	b.place("11=k")
	g.place("11=c|54=2|38=3|44=1.02")
	b.ask("G", "11=l|41=k|40=1|44=", "150=5|40=1|44=", "150=1|11=l|31=1.02|32=3", "150=4|11=l|14=3|151=0|58=0: *")
	b.quiet()
}

func TestIntegersMayHaveLeadingZeros(t *testing.T) {
	b := newRig(t).open().logon("BETA1")
	b.ask("D", "11=a|201=00|203=01|204=008", "150=0|201=0|204=8")
	b.ask("D", "11=b|204=010", "150=8|58=35: Invalid CustomerOrFirm")
}

func TestAReportMakesUpNoSizeOrPrice(t *testing.T) {
	b := newRig(t).open().logon("BETA1")
	b.ask("D", "11=a|38=1000000", "150=8|38=|44=1.00")
	b.ask("D", "11=b|44=-1", "150=8|38=10|44=")
	b.ask("H", "11=never", "150=8|38=|44=")
}

func TestFIXAndMEOOrdersMeetAndFIXStaysOutsideARM(t *testing.T) {
	r := newRig(t)
	var fills []event.Executed
	r.Watch = func(e event.Event) {
		if e, ok := e.(*event.Executed); ok {
			fills = append(fills, *e)
		}
	}
	maker, binary := r.open().logon("ALPHA1"), r.venue.Login("BETA", 0)
	own := r.venue.Login("ALPHA", 0)
	own.Ask(floortest.ARM("ALPA", "IBM", 100))
	own.Place(floortest.Order("ALPA", 1, 'S', 10, 105))
	maker.place("11=1|54=2|204=4|109=ALPA|77=")
	maker.place("11=2|54=2|204=4|440=ALPB|77=|44=1.10")

	// The FIX order is filled whole and trips nothing. The binary one trips ARM, which spares the other.
	binary.Place(floortest.Order("BETA", 1, 'B', 10, 100))
	fill := maker.hears("150=2|11=1|77=|204=4")
	own.Hears("", meo.TypeExecution, meo.TypeProtectionTrigger)
	binary.Place(floortest.Order("BETA", 2, 'B', 10, 105))
	if status := own.Submit(floortest.Order("ALPA", 2, 'S', 1, 120)); status == " " {
		t.Error("ARM has not tripped")
	}
	maker.ask("H", "11=2|54=2", "39=0|151=10")
	floortest.Must(t, r.venue.Do(func(market.Time) {
		if got, want := fill.Get(17)+" "+fill.Get(1003), fmt.Sprint(fills[0].Exec, fills[0].Trade); got != want || fills[0].ARMCounted {
			t.Errorf("ExecID and TradeID are %s, and the journal has %+v", got, fills[0])
		}
	}))

	// A bust is not reported. An EEM that acts for the market maker meets its self-trade prevention.
	r.on(1, &event.Amend{Action: event.Bust, Fill: fills[0]}, &event.Amend{Action: event.Bust, Fill: fills[1]})
	r.logon("GAMMA1").place("11=1|204=4|109=ALPC|44=1.10")
	maker.hears("150=4|11=2|58=0: Self-trade prevention")
}

func TestBillingAtTheOpeningAwayAndOnUncrossing(t *testing.T) {
	r := newRig(t).list()
	r.venue.Apply(&event.SetStatus{State: event.OrdersOpen})
	r.classes(event.PreOpen)
	b, g := r.logon("BETA1"), r.logon("GAMMA1")
	b.ask("D", "11=0|59=3", "150=8|58=0: IOC *")
	b.place("11=1|59=1")
	g.place("11=1|54=2|204=5|440=AWAY|77=")
	r.classes(event.Open)
	b.hears("150=2|9730=05MNNO 0000000")
	g.hears("150=2|9730=50MNNO 0000001")

	r.on(1, away(95, 105, 12))
	b.ask("D", "11=2|44=1.05|38=12|204=8", "150=0", "150=2|31=1.05|207=XMIO|9730=8 MNNN 000012 ")

	r.on(1, away(95, 105, 12))
	g.place("11=2|54=2|44=1.06|204=1")
	b.place("11=3|44=1.06|76=DNR")
	r.on(1, away(95, 110, 12))
	b.hears("150=2|11=3|31=1.06|207=|9730=01MTNN20000000")
	g.hears("150=2|9730=10MMNN20000000")

	g.place("11=3|54=2|44=1.12|76=PO")
	b.ask("D", "11=4|44=1.12|38=11|18=f|59=3", "150=0|18=f", "150=1|31=1.12", "150=4|14=10|58=13: IOCOrder")
}
