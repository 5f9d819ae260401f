package live

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// rig runs venues on one data directory, by a wall clock that moves only when told.
// The built-in classes are ACME and CRUX on engine 1, and BOLT and WIDE on engine 2.
type rig struct {
	*testing.T
	Options
	venue  *Venue
	wall   atomic.Int64
	lastID uint64
}

func newRig(t *testing.T, wall string) *rig {
	r := &rig{T: t, Options: Options{Dir: t.TempDir(), Background: sim.None, FreePorts: true, NoSync: true}}
	var err error
	r.Config, err = config.Load("")
	r.check(err)
	r.setWall(wall)
	return r
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) parse(text string) time.Time {
	t, err := time.ParseInLocation(time.DateTime, text, market.NewYork)
	r.check(err)
	return t
}

func (r *rig) setWall(text string) { r.wall.Store(r.parse(text).UnixNano()) }

func (r *rig) try() (*Venue, error) {
	return start(r.Context(), r.Options, func() time.Time { return time.Unix(0, r.wall.Load()) })
}

func (r *rig) start() {
	r.Helper()
	v, err := r.try()
	r.check(err)
	r.venue = v
	r.Cleanup(func() { r.check(v.Close()) })
}

func (r *rig) stop() { r.check(r.venue.Close()) }

func (r *rig) restart() {
	r.Helper()
	r.stop()
	r.start()
}

// refuses requires an error that says something.
func (r *rig) refuses(err error, want string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		r.Errorf("got %v, want an error with %q", err, want)
	}
}

// until moves the clock on to a time of day, and waits for the venue to get there.
func (r *rig) until(clock string) {
	v := r.venue
	r.wall.Add(r.parse(v.Date().String()+" "+clock).UnixNano() - int64(v.Now()))
	// It fails only if the venue has reached its end meanwhile.
	_ = v.floor.Do(func(now market.Time) {
		for v.day.scheduleDue <= now {
			v.day.backgroundDue = now // it has nothing to add on the way
			v.day.step(now)
		}
	})
}

func (r *rig) op(op Op) Reply {
	r.Helper()
	reply, err := Operate(r.Context(), r.Dir, op)
	r.check(err)
	return reply
}

func (r *rig) opFails(op Op, want string) {
	r.Helper()
	_, err := Operate(r.Context(), r.Dir, op)
	r.refuses(err, want)
}

// as sends a member's command about a class, as a gateway would.
func (r *rig) as(mpid, underlying string, command func(market.MemberID, *class) event.Command) (reason event.RejectReason) {
	r.Helper()
	r.check(r.venue.floor.Do(func(now market.Time) {
		c := r.venue.day.byName[underlying]
		reason = c.desk.send(now, command(c.desk.member(mpid), c))
	}))
	return reason
}

// order enters an order in a class's last series.
func (r *rig) order(mpid, underlying string, side market.Side, qty market.Qty, cents market.Price, tif event.TIF) event.RejectReason {
	r.Helper()
	r.lastID++
	return r.as(mpid, underlying, func(m market.MemberID, c *class) event.Command {
		terms := event.Terms{ClientID: r.lastID, Side: side, Price: cents * market.Cent, Qty: qty, Type: event.Limit, TIF: tif,
			Entry: event.Standard, Origin: market.OriginPriorityCustomer, OpenClose: event.Opening}
		if tif == event.GTC {
			terms.Entry = event.FIX
		} else if c.desk.Members[m-1].Role == market.MarketMaker {
			terms.Origin, terms.OpenClose = market.OriginMarketMaker, 0
		}
		return &event.Enter{Member: m, Instrument: c.series[len(c.series)-1].ID, Terms: terms}
	})
}

func (r *rig) equal(got, want any) {
	r.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		r.Errorf("\n got %v\nwant %v", got, want)
	}
}

// journaled returns what describe makes of the events of one type in an engine's journal, leaving out what is empty.
func journaled[E event.Event](r *rig, date market.Date, engine int, describe func(E) string) (lines []string) {
	r.Helper()
	file, err := os.Open(r.venue.journalPath(date, engine))
	r.check(err)
	defer file.Close()
	_, err = scan(r.Context(), file, nil, func(e event.Event) {
		if e, ok := e.(E); ok {
			lines = append(lines, describe(e))
		}
	})
	r.check(err)
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// statuses returns the journaled statuses of an engine's first class, and if whole is set those of the engine.
func (r *rig) statuses(engine int, whole bool) string {
	return strings.Join(journaled(r, r.venue.Date(), engine, func(e *event.Status) string {
		if e.Instrument != 0 || e.Class > 1 || e.Class == 0 && !whole {
			return ""
		}
		line := clockTime(e.Time) + " " + e.State.String()
		if e.Manual {
			line += " manual"
		}
		if e.Expected != 0 {
			line += " until " + clockTime(e.Expected)
		}
		return line
	}), ", ")
}
