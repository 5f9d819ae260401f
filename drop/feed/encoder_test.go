package feed

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

const (
	call = "P #1 IBM IBM    20260320 50.00C 09:30:00-16:15:00 NNAPPE"
	put  = "P #2 IBM IBM1   20270319 52.50P 09:30:00-16:15:00 NYANNE"
)

func TestBothFeedsCarryTheReferenceMessages(t *testing.T) {
	for name, version := range map[string]string{ToM: "TOM1.2", PLF: "PLF1.2"} {
		v := newVenue(t, name)
		v.expect(&event.SetStatus{State: event.SystemStart}, "1 09:30:00; S "+version+"  1 S; "+call+"; "+put)
		v.expect(&event.SetStatus{State: event.OrdersOpen}, "")
		v.expect(&event.SetStatus{Class: 1, State: event.PreOpen, Expected: bell.Add(1500 * time.Millisecond)}, "H IBM OA 09:30:01.5")
		v.expect(&event.SetStatus{Class: 1, State: event.Open}, "")
		v.now = bell.Add(7 * time.Second)
		v.expect(&event.SetSeries{Instrument: 1, State: event.Restricted}, "1 09:30:07; "+strings.Replace(call, "NNA", "YNA", 1))
		v.expect(&event.SetSeries{Instrument: 1, State: event.Inactive}, strings.Replace(call, "NNA", "YNI", 1))
		v.expect(&event.SetStatus{State: event.SystemEnd}, "S "+version+"  1 C")
		if v.feed.End(); len(v.feed.news()) != 0 {
			t.Error("the system's hours ended twice")
		}
	}
}

func TestToMQuotes(t *testing.T) {
	v := openVenue(t, ToM)
	v.expect(away(90, 120), "")
	v.expect(order("1 buy 10@1.00"), "d #1 10(0)@1.00A 0(0)@0.00A")
	v.expect(order("2 sell 70000@1.10"), "A #1 70000(0)@1.10A")
	v.expect(order("3 buy 1@0.95 priority_customer"), "")
	v.expect(order("4 buy 2@1.00 non_priority_customer"), "B #1 12(0)@1.00B")
	v.expect(order("5 buy 3@1.00 priority_customer"), "B #1 15(3)@1.00B")
	v.expect(order("6 buy 4@1.01 priority_customer"), "h #1 4(4)@1.01B")
	v.expect(order("7 sell 5@1.09 priority_customer"), "i #1 5(5)@1.09B")
	v.expect(cancel(broker, 6), "B #1 15(3)@1.00B")
	v.expect(order("8 sell 20@1.00 firm"), "T #1 101.0 was 0.0 10@1.00 'I'; T #1 201.0 was 0.0 2@1.00 'I'; T #1 301.0 was 0.0 3@1.00 'I'; d #1 1(1)@0.95B 5(0)@1.00A")
	v.expect(cancel(broker, 3), "B #1 0(0)@0.00A")
}

func TestToMShowsAManagedCustomerWhereItIsDisplayed(t *testing.T) {
	v := openVenue(t, ToM)
	v.do(away(90, 105))
	v.expect(order("1 buy 4@1.07 priority_customer"), "d #1 4(4)@1.04B 0(0)@0.00A")
	v.expect(order("2 buy 6@1.04"), "B #1 10(4)@1.04B")
	v.now++
	v.expect(away(90, 120), "B #1 4(4)@1.07B")
}

func TestToMTradesBustsAndCorrections(t *testing.T) {
	v := openVenue(t, ToM)
	v.do(away(90, 105))
	v.expect(order("1 buy 2@1.05 priority_customer fix"), "") // routed away
	v.expect(order("2 sell 10@1.10"), "d #1 0(0)@0.00A 10(0)@1.10A")
	v.expect(order("3 buy 4@1.10 firm iso"), "T #1 201.0 was 0.0 4@1.10 'S'; O #1 6(0)@1.10A")
	amend := func(action event.ExecAction, price market.Price, qty market.Qty, want string) {
		t.Helper()
		sides := v.fills[len(v.fills)-2:]
		v.do(&event.Amend{Action: action, Price: price, Qty: qty, Fill: sides[0]})
		v.expect(&event.Amend{Action: action, Price: price, Qty: qty, Fill: sides[1]}, want)
	}
	amend(event.Correction, 108*market.Cent, 4, "X #1 201.0 4@1.10 'S'; T #1 201.1 was 201.0 4@1.08 'S'")
	amend(event.Correction, 108*market.Cent, 3, "X #1 201.1 4@1.08 'S'; T #1 201.2 was 201.1 3@1.08 'S'")
	amend(event.Bust, 0, 0, "X #1 201.2 3@1.08 'S'")
	v.expect(&event.Amend{Action: event.Bust, Fill: v.fills[0]}, "")
}

func TestToMOpensHaltsAndReopens(t *testing.T) {
	v := newVenue(t, ToM)
	v.do(&event.SetStatus{Class: 1, State: event.PreOpen})
	v.feed.news()
	v.expect(away(104, 110), "")
	v.expect(order("1 sell 10@1.05"), "")
	v.expect(order("2 buy 3@1.05 firm"), "")
	v.expect(&event.SetStatus{Class: 1, State: event.Open}, "H IBM OA 09:30:00; T #1 101.0 was 0.0 3@1.05 ' '; d #1 0(0)@0.00A 7(0)@1.05A")
	v.expect(&event.SetStatus{Class: 1, State: event.Halted, Manual: true}, "H IBM HM; d #1 0(0)@0.00T 0(0)@0.00T; d #2 0(0)@0.00T 0(0)@0.00T")
	v.expect(away(104, 109), "")
	v.expect(order("3 buy 2@1.05 firm"), "")
	v.expect(&event.SetStatus{Class: 1, State: event.PreOpen, Expected: bell.Add(time.Minute)}, "H IBM RA 09:31:00")
	v.expect(&event.SetStatus{Class: 1, State: event.Open}, "T #1 201.0 was 0.0 2@1.05 'J'; d #1 0(0)@0.00A 5(0)@1.05A")
}

// The clock stands still throughout, so only the events tell one command from the next.
func TestPLFPublishesWhatRests(t *testing.T) {
	v := openVenue(t, PLF)
	v.expect(order("1 sell 10@1.10"), "F #1 101 SL 10/10@1.10 D4 D")
	v.expect(order("2 buy 4@1.10 firm"), "F #1 101 SL 6/10@1.10 D4 D")
	v.expect(order("3 buy 1@1.00 firm ioc"), "")
	v.expect(order("4 buy 1@0.50 firm iso"), "")
	v.expect(order("5 buy 9@1.10 priority_customer fix gtc close"), "x 101; F #1 501 BL 3/9@1.10 G0CR")
	v.expect(replace("5 buy 12@1.09 priority_customer fix gtc close"), "F #1 501 BL 6/12@1.09 G0CR")
	v.expect(order("6 buy 2@1.00 non_priority_customer fix dnr"), "F #1 701 BL 2/2@1.00 D8OD")
	v.expect(order("7 sell 2@1.20 broker_dealer post_only"), "F #1 801 SL 2/2@1.20 D2OP")
	v.expect(replace("6 buy 2@1.20 non_priority_customer fix dnr"), "x 801; x 701")
	v.expect(cancel(broker, 5), "x 501")
	v.expect(&event.SetStatus{Class: 1, State: event.Halted}, "H IBM HA")
	v.expect(order("8 buy 1@market firm"), "F #1 1001 BM 1/1@0.00 D1OD")
}

func refreshed(e *Encoder, kind byte) string {
	var lines []string
	known := e.refresh(kind, func(p []byte) {
		var response mach.RefreshResponse
		if response.Decode(p) == nil && response.Type == 'R' {
			lines = append(lines, fmt.Sprint(response.Seq, ":", describe(response.Message)))
		} else {
			lines = append(lines, string(p))
		}
	})
	if !known {
		lines = append(lines, "unknown")
	}
	return strings.Join(lines, "; ")
}

func TestRefreshGivesTheLastValues(t *testing.T) {
	for name, kinds := range map[string]map[byte]string{
		ToM: {
			'S': "7:1 09:30:02; 2:S TOM1.2  1 S",
			'P': "7:1 09:30:02; 3:" + call + "; 4:" + put,
			'U': "7:1 09:30:02; 5:H IBM OA 09:30:00",
			'Q': "7:1 09:30:02; 8:d #1 10(0)@1.00A 5(0)@1.10A; 9:D #2 70000(0)@2.00A 0(0)@0.00A",
		},
		PLF: {
			'O': "9:1 09:30:02; 9:S PLF1.2  1 S; 9:" + call + "; 9:" + put + "; 9:H IBM OA 09:30:00; " +
				"9:F #1 101 BL 10/10@1.00 D4 D; 9:F #1 201 SL 5/5@1.10 D4 D; 9:F #2 301 BL 70000/70000@2.00 D4 D",
		},
	} {
		v := openVenue(t, name)
		v.do(order("1 buy 10@1.00"))
		v.now = bell.Add(2 * time.Second)
		v.do(order("2 sell 5@1.10"))
		v.do(order("3 buy 70000@2.00 put"))
		v.feed.Flush()
		for kind, want := range kinds {
			if got := refreshed(v.feed.Encoder, kind); got != want+"; E"+string(kind) {
				t.Errorf("%s %c:\n got %s\nwant %s", name, kind, got, want)
			}
		}
		if other := map[string]byte{ToM: 'O', PLF: 'Q'}[name]; refreshed(v.feed.Encoder, other) != "unknown" {
			t.Errorf("%s answered a refresh of %c", name, other)
		}
	}
}

func TestASessionIsNumberedTimedAndPacked(t *testing.T) {
	v := openVenue(t, ToM)
	var times []market.Time
	for i := range 500 {
		v.now += 7_000_001
		v.do(order(fmt.Sprint(i+1, " buy 1@1.00")))
		times = append(times, v.now)
	}
	v.feed.Heartbeat(v.now)
	v.feed.End()
	v.feed.Heartbeat(v.now)

	var types []byte
	var seq uint64
	var second market.Time
	for i, datagram := range v.feed.datagrams {
		// After the opening's datagram, each is as full as 28-byte packets allow until the flush.
		if n := len(datagram); n > 1472 || i >= 2 && i < len(v.feed.datagrams)-4 && n <= 1472-28 {
			t.Errorf("datagram %d has %d bytes", i, n)
		}
		for p, whole := new(mach.Packet), len(datagram); len(datagram) > 0; {
			if datagram = must(p.Cut(datagram)); p.Type == mach.TypeData {
				seq++
			} else if types = append(types, p.Type); whole != 12 {
				t.Errorf("a packet of type %d is not alone", p.Type)
			}
			if p.Seq != seq || p.Session != 1 {
				t.Fatalf("after message %d comes %+v", seq, p)
			}
			switch m, _ := optfeed.Decode(p.Message); m := m.(type) {
			case *mach.SystemTime:
				second = market.Time(m.Seconds) * 1e9
			case *optfeed.OneSided:
				if got := second + market.Time(m.Nanos); got != times[m.Size-1] || m.Nanos >= 1e9 {
					t.Errorf("quote %d is at %d, want %d", m.Size, got, times[m.Size-1])
				}
			}
		}
	}
	// Five messages open the day, three more seconds begin, and one message ends it.
	if string(types) != "\x01\x00\x02" || seq != 5+500+3+1 {
		t.Errorf("%d messages, and other packets of types %v", seq, types)
	}
}

func TestQuotingAllocatesNothing(t *testing.T) {
	for _, name := range Names(market.PearlOptions) {
		v := openVenue(t, name)
		e := must(NewEncoder(market.PearlOptions, name, func(market.Time, []byte) {}))
		v.feed.Encoder = e
		e.Event(&event.Start{Session: market.Session{Underlyings: []string{"IBM"}}})
		e.Event(&event.Listed{ID: 1, Instrument: market.Series("IBM", "IBM", day, market.Call, market.Dollar, market.Penny)})
		enter, pull := order("1 buy 1@1.00 priority_customer"), cancel(broker, 1)
		if n := testing.AllocsPerRun(200, func() { v.do(enter); v.do(pull) }); n != 0 || e.Seq() < 400 {
			t.Errorf("%s allocates %v times, in %d messages", name, n, e.Seq())
		}
	}
}

func TestAnUnknownFeedIsRefused(t *testing.T) {
	for venue, want := range map[string]string{market.PearlOptions: "use tom or plf", "nasdaq": "has no market data feeds"} {
		if _, err := NewEncoder(venue, "ais", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", venue, err)
		}
	}
}
