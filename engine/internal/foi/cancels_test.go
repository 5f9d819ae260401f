package foi

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestEachKindOfMassCancel(t *testing.T) {
	r := newRig(t).open()
	b, other := r.logon("BETA1"), r.logon("BETA2")
	other.place("11=elsewhere")
	orders := map[string]string{"day": "", "gtc": "|59=1", "spy": spy, "spygtc": spy + "|59=1", "adjusted": "|55=IBM1", "betb": "|50=BETB"}
	for kind, want := range map[int]string{
		31: "adjusted day gtc spy spygtc", 32: "gtc spygtc", 33: "adjusted day spy",
		34: "day gtc", 35: "gtc", 36: "day", 37: "adjusted betb day gtc spy spygtc",
	} {
		id := fmt.Sprint(kind)
		for name, changes := range orders {
			b.place("11=" + id + name + changes)
		}
		b.ask("F", "11="+id+"|9100="+id+"|41=ignored|54=9|200=")
		var got []string
		for _, m := range b.Sync() {
			if m.Get(150) != "4" || m.Get(11) != id || m.Get(151) != "0" {
				t.Errorf("request type %d: got %v", kind, m)
			}
			got = append(got, strings.TrimPrefix(m.Get(41), id))
		}
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("request type %d canceled %v, want %s", kind, got, want)
		}
		b.ask("F", "11="+id+"|9100=37", "35=9|58=6: Duplicate Order")
		b.ask("F", "11=rest"+id+"|9100=37")
		b.Sync()
	}
	other.quiet()
}

func TestCancelOnDisconnect(t *testing.T) {
	r := newRig(t).open()
	r.logon("BETA2").place("11=elsewhere|18=o")
	b := r.logon("BETA1")
	b.ask("D", "11=plain", "18=")
	b.ask("D", "11=asked|18=o"+spy, "18=o")
	b.ask("D", "11=gtc|18=o|59=1", "18=")
	b.place("11=was|18=o")
	b.ask("G", "11=was gtc|41=was|59=1", "150=5|18=")
	b.ask("G", "11=day again|41=was gtc", "150=5|18=")
	b.drop()

	b = b.again("95=1|96=1")
	b.hears("150=4|11=asked|41=|103=0|58=95: Auto Canceled on Disconnect")
	b.ask("D", "11=implied", "150=0|18=o")
	b.ask("G", "11=kept|41=implied|38=9", "150=5|18=o")
	b.ask("G", "11=still plain|41=plain|38=9", "150=5|18=")
	b.Send("5", "")
	b.hears("35=5")
	b.drop()

	b = b.again("")
	b.hears("150=4|11=kept")
	b.ask("H", "11=elsewhere", "39=0")

	// The venue's own stop is no disconnect, and the order is still marked afterwards.
	b.place("11=survivor|18=o")
	r.stop()
	r.limits.Pause = time.Hour
	r.start()
	b = b.again("")
	b.ask("H", "11=survivor", "39=0")
	b.drop()
	refused := r.dial("BETA1")
	refused.Seq = b.Seq
	refused.Send("A", "98=0|108=30")
	if m := refused.Next(); m != nil && m.Type != "5" {
		t.Errorf("a logon during the pause got %v", m)
	}
}

func TestDoneForDay(t *testing.T) {
	r := newRig(t)
	r.port("BETA1").DoneForDayTIFs, r.port("BETA2").DoneForDayTIFs = []string{"day", "gtc"}, []string{"gtc"}
	r.open()
	clients := []*client{r.logon("BETA1"), r.logon("BETA2"), r.logon("GAMMA1")}
	for _, c := range clients {
		c.place("11=day" + c.Sender)
		c.place("11=gtc" + c.Sender + "|59=1")
	}
	both, gtc, neither := clients[0], clients[1], clients[2]
	neither.ask("D", "11=s|54=2|38=3", "150=0", "150=2")
	both.hears("150=1")
	both.place("11=after the close" + spy)
	r.classes(event.Closed)
	both.ask("F", "11=x|41=after the close"+spy, "150=6", "150=4")
	r.venue.Apply(&event.SetStatus{State: event.OrdersClosed})
	both.hears("150=3|39=3|11=dayBETA1|14=3|151=7", "150=3|39=3|11=gtcBETA1|151=10")
	gtc.hears("150=3|11=gtcBETA2")
	neither.ask("H", "11=gtcGAMMA1", "20=3|39=3|151=10")
	neither.ask("F", "11=x|41=gtcGAMMA1", "35=9|39=3|102=0")
	for _, c := range clients {
		c.quiet()
	}
}

func TestRiskNotifications(t *testing.T) {
	r := newRig(t)
	r.port("BETA1").RiskEvents, r.port("BETA2").RiskStatus = true, true
	r.port("GAMMA1").RiskEvents, r.port("GAMMA1").RiskStatus = true, true
	r.Rules.RPM = []market.RPMGroup{{
		MPIDs: []string{"BETA", "BETB"}, FIX: true, ID: "G1", OrdersID: "M1", RouteID: "R1",
		Orders: market.Rate{Count: 4, Period: 2 * time.Second}, Response: market.RPMCancel, WarnPercent: 75,
	}}
	b, pulse, stranger := r.open().logon("BETA1"), r.logon("BETA2"), r.logon("GAMMA1")
	b.Sync()
	const metric = "35=CB|57=|926=6|60=20260310-14:00:00.000|9000=G1|9001=M1|9011=R1|9002=O|9005=2000|9006=4|9010=M|"
	b.place("11=1")
	b.place("11=2|59=1")
	b.place("11=3|59=1" + spy)
	warning := b.hears(metric + "9003=W|9007=3|9009=75")
	r.on(1, &event.SetRisk{Action: event.RiskStatus})
	pulse.hears(metric + "9003=S|9004=0|9007=3|9008=3")
	b.place("11=4|59=1")
	b.place("11=5|59=1")
	if trigger := b.hears(metric + "9003=T|9007=5|9009=125"); trigger.Get(9004) <= warning.Get(9004) {
		t.Errorf("%v does not follow %v", trigger, warning)
	}
	b.hears("150=4|11=1|58=91: Risk Protection")
	b.ask("G", "11=6|41=2|59=1|38=1", "35=9|39=0|58=91: Risk Protection")
	r.venue.Apply(&event.Release{Member: floortest.BETA, Kind: event.KindRPM, FIX: true})
	b.hears(metric + "9003=R")

	added := event.Metric{Group: "G2", Name: "M2", MPIDs: "BETB", FIX: true, Measure: event.ContractsTraded, Limit: 9, Period: time.Second, Response: market.RPMBlock}
	for i, action := range []event.RiskAction{event.RiskAdd, event.RiskPause, event.RiskResume, event.RiskDelete} {
		r.on(2, &event.SetRisk{Action: action, Metric: added})
		b.hears("35=CB|9000=G2|9002=C|9010=B|9003=" + "APUD"[i:i+1])
	}
	for _, c := range []*client{b, pulse, stranger} {
		c.quiet()
	}
}
