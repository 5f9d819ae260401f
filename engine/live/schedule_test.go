package live

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

func TestTheDayFollowsItsSchedule(t *testing.T) {
	const morning = "07:00:00 system_start, 07:30:00 orders_open, 07:30:00 pre_open, 07:30:00 assignments_open, " +
		"09:00:00 assignments_closed, 09:29:55 pre_open until 09:30:00, 09:30:00 open, "
	for date, want := range map[string][2]string{
		"2026-03-16": {"16:00:00 closed, 16:25:00 orders_closed, 17:00:00 system_end", "16:15:00 closed"},
		"2026-11-27": {"13:00:00 closed, 13:25:00 orders_closed, 14:00:00 system_end", "13:15:00 closed"}, // after Thanksgiving
	} {
		t.Run(date, func(t *testing.T) {
			r := newRig(t, date+" 22:00:00")
			r.At, r.Background, r.Config.Venue.LateClose = 7*time.Hour, sim.Away, []string{"BOLT"}
			r.start()
			r.equal(r.order("MIKE", "ACME", market.Buy, 1, 5, event.Day), event.OutsideWindow)
			// A recovery at any point repeats nothing.
			for _, clock := range []string{"07:29:59", "08:00:00", "09:29:57", "12:00:00", "13:10:00"} {
				r.until(clock)
				r.op(Op{Action: "relief", All: true, Multiplier: million}) // so that the journals have the time
				r.restart()
				r.equal(clockTime(r.venue.Now()), clock)
			}
			r.until("17:00:00")
			<-r.venue.Done()
			r.equal(r.statuses(1, true), morning+want[0])
			if late := r.statuses(2, false); !strings.HasSuffix(late, want[1]) {
				t.Errorf("a late class had %s", late)
			}
			day, err := r.venue.readPast(t.Context(), r.venue.Date())
			r.check(err)
			r.equal(day.sealed, 2)
		})
	}
}

func TestTheClockStartsWhereThereIsAMarket(t *testing.T) {
	for wall, want := range map[string]string{
		"2026-03-16 11:12:13": "2026-03-16 11:12:13",
		"2026-03-16 16:00:00": "2026-03-16 09:29:00",
		"2026-03-16 08:00:00": "2026-03-13 09:29:00",
		"2026-04-04 12:00:00": "2026-04-02 09:29:00", // after Good Friday
		"2026-11-27 13:30:00": "2026-11-27 09:29:00",
	} {
		r := newRig(t, wall)
		r.start()
		r.equal(r.venue.Date().String()+" "+clockTime(r.venue.Now()), want)
		r.equal(r.order("MIKE", "WIDE", market.Buy, 1, 5, event.IOC), event.RejectReason(0))
	}
}

func TestAStartAtMiddayTakesTheMissedStepsAtOnce(t *testing.T) {
	r := newRig(t, "2026-03-16 12:00:00")
	r.Background = sim.Full
	r.start()
	r.equal(strings.ReplaceAll(r.statuses(1, true), "12:00:00", "now"),
		"now system_start, now orders_open, now pre_open, now assignments_open, now assignments_closed, now pre_open until now, now open")
}

func TestADayIsResumedOnItsPortsAndNeverOverwritten(t *testing.T) {
	r := newRig(t, "2026-03-13 20:00:00")
	r.start()
	_, err := r.try()
	r.refuses(err, "another `nacre serve` is using")

	ports := r.venue.Ports()
	r.until("10:00:00")
	r.order("MIKE", "ACME", market.Buy, 7, 100, event.Day)
	r.At = 9*time.Hour + 45*time.Minute
	r.restart()
	r.equal(clockTime(r.venue.Now()), "10:00:00")
	if len(r.venue.Notes()) == 1 { // else another process has taken one, and a note says so
		r.equal(addrs(r.venue.Ports()), addrs(ports))
	}
	r.order("NOVA", "ACME", market.Sell, 9, 100, event.IOC)
	r.equal(journaled(r, r.venue.Date(), 1, describeFill), []string{"trade buy 7 at 1.00", "trade sell 7 at 1.00"})

	r.stop()
	underlyings := r.Config.Underlyings
	r.Config.Underlyings = underlyings[1:]
	_, err = r.try()
	r.refuses(err, "other members or listings")
	r.Config.Underlyings = underlyings

	r.start()
	r.until("17:00:00")
	<-r.venue.Done()
	friday := r.venue.Date()
	r.Date = friday
	_, err = r.try()
	r.refuses(err, "give --date 2026-03-16")

	r.Date, r.Recorded = 0, []market.Date{friday + 3}
	r.start()
	r.equal(r.venue.Date(), "2026-03-17")
	r.restart()
	r.equal(r.venue.Date(), "2026-03-17")
	if !slices.ContainsFunc(r.venue.Notes(), func(note string) bool { return strings.Contains(note, "so the trading day is 2026-03-17") }) {
		t.Errorf("the notes are %q", r.venue.Notes())
	}
}

func TestADayStoppedAfterItsCloseGivesWayToTheNext(t *testing.T) {
	r := newRig(t, "2026-03-16 15:59:00")
	r.start()
	r.until("16:10:00")
	r.restart()
	r.equal(r.venue.Date(), "2026-03-16") // clients may still want their replay
	r.stop()
	r.setWall("2026-03-16 20:00:00")
	r.start()
	r.equal(r.venue.Date(), "2026-03-17")
}

func TestBadOptionsAreRefused(t *testing.T) {
	christmas, _ := market.ParseDate("2026-12-25")
	for want, change := range map[string]func(*Options){
		"the next trading day is 2026-12-28": func(o *Options) { o.Date = christmas },
		"ends at 14:00:00":                   func(o *Options) { o.Date, o.At = christmas-1, 15*time.Hour },
		"speed must be above 0":              func(o *Options) { o.Speed = -1 },
	} {
		r := newRig(t, "2026-03-16 12:00:00")
		change(&r.Options)
		_, err := r.try()
		r.refuses(err, want)
	}
}

func TestADayResumedWithNoBackgroundHasAnEmptyMarket(t *testing.T) {
	r := newRig(t, "2026-03-16 10:00:00")
	quoted := func() (n int) {
		tops := map[market.InstrumentID]event.Top{}
		journaled(r, r.venue.Date(), 1, func(e *event.BBO) string {
			tops[e.Instrument] = e.Top
			return ""
		})
		maps.DeleteFunc(tops, func(_ market.InstrumentID, top event.Top) bool { return top == event.Top{} })
		return len(tops)
	}
	r.Background = sim.Full
	r.start()
	r.until("10:00:30")
	r.check(r.venue.floor.Do(func(now market.Time) {
		for r.venue.day.step(now) <= now {
		}
	}))
	r.equal(quoted(), 84)
	r.Background = sim.None
	r.restart()
	r.equal(quoted(), 0)
	r.op(Op{Action: "away", Series: "1", Quote: market.Quote{Ask: market.Dollar, AskQty: 1}})
	r.restart()
	r.equal(quoted(), 1)
}

func addrs(ports []Port) (all []string) {
	for _, p := range ports {
		all = append(all, p.Login()+" "+p.Addr)
	}
	return all
}
