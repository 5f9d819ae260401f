//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// serve starts a venue on ./nacre-data, and waits for its ready file.
func (r *rig) serve(flags string) (*process, []client.Port) {
	r.Helper()
	ready := filepath.Join(r.dir, "ready.json")
	_ = os.Remove(ready) // a killed venue leaves its own
	p := r.start("nacre serve --free-ports --ready-file ready.json " + flags)
	r.await(p, "Ctrl-C", 1)
	ports, err := client.ReadPorts(ready)
	r.check(err)
	return p, ports
}

// member is a client on a firm's full service port to engine 1.
type member struct {
	*rig
	*client.Conn
	ctx    context.Context
	port   client.Port
	mpid   meo.MPID
	series []*meo.SeriesUpdate
	lastID uint32
}

func (r *rig) join(ports []client.Port, role string) *member {
	r.Helper()
	port := ports[slices.IndexFunc(ports, func(p client.Port) bool { return p.Role == role && p.Type == "full" && p.Engine == 1 })]
	ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
	r.Cleanup(cancel)
	m := &member{rig: r, ctx: ctx, port: port, mpid: meo.NewMPID(port.MPIDs[0])}
	for _, message := range m.login(client.Position{Seq: 1}) {
		if s, ok := message.(*meo.SeriesUpdate); ok {
			m.series = append(m.series, s)
		}
	}
	return m
}

// login returns the sequenced messages from a position to the present.
func (m *member) login(from client.Position) (replayed []meo.Message) {
	m.Helper()
	m.eventually("a login", func() bool { // the venue may have yet to notice the last logout
		var err error
		m.Conn, err = client.Dial(m.ctx, m.port, from)
		return err == nil
	})
	conn := m.Conn
	m.Cleanup(func() { _ = conn.Close() })
	for m.Replaying() {
		message, err := m.Receive(m.ctx)
		m.check(err)
		replayed = append(replayed, message)
	}
	return replayed
}

// hear receives up to the next message of a type.
func hear[M meo.Message](m *member) M {
	m.Helper()
	message, err := client.Await[M](m.ctx, m.Conn)
	m.check(err)
	return message
}

func (m *member) order(series int, side, tif byte, size uint32) meo.Unit {
	m.lastID++
	terms := meo.Terms{Side: side, Price: 100 * meo.Cent, Size: size, TIF: tif, Instruction: meo.Regular, MVP: meo.DefaultMVP,
		Origin: meo.OriginFirm, OpenClose: meo.Open, Covered: meo.Uncovered}
	if m.port.Role == "market_maker" {
		terms.Origin, terms.OpenClose, terms.Covered = meo.OriginMarketMaker, meo.NotApplicable, meo.NotApplicable
	}
	return meo.Unit{Type: meo.UnitNew, ClientOrderID: m.lastID, MPID: m.mpid, ProductID: m.series[series].ProductID, Terms: terms}
}

// enter requires a status for each order, a letter each, with a space for one that is accepted.
func (m *member) enter(want string, units ...meo.Unit) {
	m.Helper()
	m.check(m.Send(&meo.Bulk{ClientMessageID: m.lastID, SendTime: 1, Units: units}))
	var got []byte
	for _, result := range hear[*meo.BulkResponse](m).Results {
		got = append(got, byte(result.Status))
	}
	if string(got) != want {
		m.Fatalf("the statuses are %q, want %q", got, want)
	}
}

func TestServeTripsARMAndReportsIt(t *testing.T) {
	r := rigAt(t, "")
	// The clock is slow, so that both fills fall within ARM's period on a busy machine too.
	venue, ports := r.serve("--background none --date 2026-03-16 --speed 0.01")
	maker, taker := r.join(ports, "market_maker"), r.join(ports, "eem")
	class := maker.series[0].Underlying

	r.check(maker.Send(&meo.ARMRequest{MPID: maker.mpid, Action: meo.ActionSet, Underlying: class, Percentage: 100, Period: 1000,
		Multipliers: meo.Multipliers{MarketMaker: 10, AwayMarketMaker: 10, BrokerDealer: 10, Firm: 10, PriorityCustomer: 10, NonPriorityCustomer: 10}}))
	if status := hear[*meo.ARMResponse](maker).Status; status != meo.OK {
		t.Fatalf("the ARM setting got %q", status)
	}
	maker.enter("  ", maker.order(0, meo.Sell, meo.Day, 100), maker.order(1, meo.Sell, meo.Day, 10))
	taker.enter("  ", taker.order(0, meo.Buy, meo.IOC, 70), taker.order(1, meo.Buy, meo.IOC, 3))
	first, second, trigger := hear[*meo.Execution](maker), hear[*meo.Execution](maker), hear[*meo.ProtectionTrigger](maker)
	if first.Size != 70 || second.Size != 3 || trigger.Reason != meo.CancelARM || trigger.Underlying != class {
		t.Errorf("the maker heard %+v, %+v and %+v", first, second, trigger)
	}
	maker.enter("R ", maker.order(0, meo.Sell, meo.Day, 5), maker.order(0, meo.Sell, meo.IOC, 5))
	r.check(maker.Send(&meo.ResetRequest{MPID: maker.mpid, Underlying: class, Scope: meo.ScopeAll}))
	hear[*meo.ResetResponse](maker)
	maker.enter(" ", maker.order(0, meo.Sell, meo.Day, 5))

	// The lake fills while the venue runs.
	r.eventually("the trigger and its reset in the lake", func() bool {
		p := r.start(`nacre query --format csv "SELECT mpid, action, pulled_qty FROM protections WHERE kind = 'arm' ORDER BY seq"`)
		return p.wait() == nil && strings.Contains(p.String(), fmt.Sprintf("%[1]s,trigger,37\n%[1]s,reset,", maker.mpid))
	})
	r.run(fmt.Sprint("nacre ops adjust ", first.TradeID, " --qty 60"), "from 70 at 1.00 to 60 at 1.00")
	r.run(fmt.Sprint("nacre ops bust ", second.TradeID), "Busted")
	r.run("nacre ops status ports --format csv", maker.port.Addr+",yes")
	r.stop(venue)

	r.run(`nacre query --format csv "SELECT qty FROM trades"`, `^qty\n60\n$`)
	r.run("nacre query --format csv arm/triggers", maker.mpid.String()+`.*,100(\.0+)?,`)
	r.run("nacre report arm --out reports --mpid " + maker.mpid.String())
	pages, _ := filepath.Glob(filepath.Join(r.dir, "reports/*/*/arm/"+maker.mpid.String()+"*/*.html"))
	if len(pages) == 0 {
		t.Fatal("there is no ARM report")
	}
	page, err := os.ReadFile(pages[0])
	if r.check(err); !strings.Contains(string(page), meo.Trim(class[:])) {
		t.Errorf("the ARM report does not name the class:\n%s", page)
	}
	r.run("nacre verify")
}

func TestServeLosesNothingWhenKilled(t *testing.T) {
	for _, sync := range []string{"always", "os"} {
		t.Run(sync, func(t *testing.T) {
			r := rigAt(t, "")
			flags := "--background none --date 2026-03-16 --sync " + sync
			venue, ports := r.serve(flags)
			m := r.join(ports, "eem")
			begun := m.Position()
			var heard []meo.Message
			var acknowledged []string
			for range 2 {
				// Each pair trades. Some batches are always in flight, so the kill comes in mid-stream.
				send := func() {
					var units []meo.Unit
					for range 10 {
						units = append(units, m.order(0, meo.Sell, meo.Day, 1), m.order(0, meo.Buy, meo.Day, 1))
					}
					_ = m.Send(&meo.Bulk{ClientMessageID: m.lastID, Units: units}) // it fails once the venue is dead
				}
				for range 20 {
					send()
				}
				for responses := 0; ; {
					before := m.Position()
					message, err := m.Receive(m.ctx)
					if err != nil && responses >= 100 {
						break
					}
					if r.check(err); m.Position() != before {
						heard = append(heard, message)
					}
					if response, ok := message.(*meo.BulkResponse); ok {
						for _, result := range response.Results {
							if result.Status != meo.OrderAccepted {
								t.Fatalf("an order was refused: %s", result.Status)
							}
							acknowledged = append(acknowledged, fmt.Sprint(result.EngineSeq))
						}
						send()
						if responses++; responses == 100 {
							r.check(venue.Process.Kill())
						}
					}
				}
				_ = venue.wait() // it was killed
				venue, ports = r.serve(flags)
				m.port = ports[slices.IndexFunc(ports, func(p client.Port) bool { return p.Username == m.port.Username })]
				heard = append(heard, m.login(m.Position())...)
			}

			// What came in three parts is what one replay of the whole gives.
			r.check(m.Close())
			if whole := m.login(begun); !reflect.DeepEqual(heard, whole) {
				t.Errorf("the client heard %d sequenced messages, and they differ from the day's %d", len(heard), len(whole))
			}
			r.stop(venue)
			inLake := map[string]bool{}
			for seq := range strings.FieldsSeq(r.run(`nacre query --format csv "SELECT seq FROM orders WHERE engine = 1"`)) {
				inLake[seq] = true
			}
			if i := slices.IndexFunc(acknowledged, func(seq string) bool { return !inLake[seq] }); i >= 0 {
				t.Errorf("the order acknowledged as event %s is not in the lake", acknowledged[i])
			}
			executions := slices.DeleteFunc(heard, func(m meo.Message) bool { return reflect.TypeOf(m) != reflect.TypeFor[*meo.Execution]() })
			r.run(`nacre query --format csv "SELECT count(*) FROM executions"`, fmt.Sprintf("\n%d\n", len(executions)))
			r.run("nacre verify")
		})
	}
}

func TestServeRunsToTheEndOfItsSessionBesideADemo(t *testing.T) {
	r := rigAt(t, "")
	r.run("nacre simulate --events 5000")
	r.run("nacre serve --free-ports --at 12:50 --speed 20000", "is a simulated day .* so the trading day is", "the session has ended")
	r.run("nacre serve --free-ports --at 13:59 --speed 100000", `carried over from .* settings \([1-9]`)
	r.run(`nacre query --format csv "SELECT source FROM sessions WHERE engine = 1 ORDER BY date"`, "simulated\nserved\nserved\n")
	r.run("nacre verify")
}

func TestServeThroughKafkaResumesAfterAKill(t *testing.T) {
	r := newRig(t)
	const flags = "--data exchange --date 2026-03-16 --sync os --metrics :0 KAFKA "
	venue, _ := r.serve(flags + "--at 09:30 --speed 20")
	r.eventually("a trade in the lake", func() bool {
		p := r.start(`nacre query --data exchange --format csv "SELECT count(*) > 0 FROM trades"`)
		return p.wait() == nil && strings.Contains(p.String(), "true")
	})
	if health := r.get(venue, "/healthz"); !strings.HasPrefix(health, "200") {
		t.Errorf("/healthz gave %s", health)
	}
	r.check(venue.Process.Kill())
	_ = venue.wait() // it was killed
	r.run("nacre serve --free-ports --at 16:59 --speed 1000 "+flags, "the session has ended")

	// Another machine's lake, from the topic alone.
	r.run("INGEST")
	r.same()
}
