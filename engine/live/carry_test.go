package live

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (r *rig) setARM(mpid, underlying string, inClass bool, percent int) {
	r.Helper()
	r.equal(r.as(mpid, underlying, func(m market.MemberID, c *class) event.Command {
		set := &event.SetARM{Member: m, Delete: percent == 0, ARMSetting: market.ARMSetting{Percent: percent, Period: time.Second, Multipliers: market.Unweighted()}}
		if inClass {
			set.Class = c.Class
		}
		return set
	}), event.RejectReason(0))
}

func (r *rig) setARM2(mpid, underlying string, count int64) {
	r.Helper()
	r.equal(r.as(mpid, underlying, func(m market.MemberID, c *class) event.Command {
		return &event.SetARM2{Member: m, Class: c.Class, Rate: market.Rate{Count: count, Period: 5 * time.Second}}
	}), event.RejectReason(0))
}

func TestSettingsAndGTCOrdersCarryOver(t *testing.T) {
	r := newRig(t, "2026-03-16 10:00:00")
	r.start()
	monday := r.venue.Date()
	r.setARM("KILO", "BOLT", false, 200)
	r.setARM("LIMA", "ACME", false, 150)
	r.setARM("KILO", "ACME", true, 120)
	r.setARM("KILO", "CRUX", true, 130)
	r.setARM2("LIMA", "WIDE", 3)
	r.op(Op{Action: "list", Series: "ACME270115C00999000"})
	r.order("NOVA", "ACME", market.Buy, 10, 100, event.GTC)
	r.order("MIKE", "ACME", market.Buy, 5, 100, event.GTC)
	r.order("MIKE", "ACME", market.Buy, 6, 100, event.Day)
	r.op(Op{Action: "list", Series: "ACME260316C00999000"})
	r.order("MIKE", "ACME", market.Buy, 8, 100, event.GTC) // it expires tonight
	r.until("10:01:00")
	r.setARM("KILO", "ACME", false, 300) // the last on any engine wins
	r.setARM("LIMA", "BOLT", false, 160)
	r.until("10:02:00")
	r.setARM("LIMA", "BOLT", false, 0)
	r.setARM("KILO", "CRUX", true, 0)
	r.as("KILO", "ACME", func(m market.MemberID, c *class) event.Command {
		return &event.Enter{Member: m, Instrument: c.series[len(c.series)-2].ID, Terms: event.Terms{ClientID: 99, Side: market.Sell, Price: market.Dollar, Qty: 4,
			Type: event.Limit, TIF: event.IOC, Entry: event.Standard, Origin: market.OriginMarketMaker}}
	})

	// The first day is left open, and the second carries on only what it was given.
	for _, wall := range []string{"2026-03-17 10:00:00", "2026-03-19 10:00:00"} {
		r.stop()
		r.setWall(wall)
		r.start()
		r.restart()
		members := r.venue.day.desks[0].Members
		settings := func(e *event.Setting) string {
			if e.Member == 0 {
				return ""
			}
			return fmt.Sprint(members[e.Member-1].MPID, " ", e.Kind, " class ", e.Class, " ", e.Limit/million, " in ", e.Period, " ", e.ByVenue)
		}
		r.equal(journaled(r, r.venue.Date(), 1, settings), []string{"KILO arm class 0 300 in 1s true", "KILO arm class 1 120 in 1s true"})
		r.equal(journaled(r, r.venue.Date(), 2, settings), []string{"KILO arm class 0 300 in 1s true", "LIMA arm2_class class 2 3 in 5s true"})
		r.equal(journaled(r, r.venue.Date(), 1, func(e *event.Accepted) string {
			return fmt.Sprint(members[e.Member-1].MPID, " ", e.Open, " ", r.venue.day.byID[e.Instrument].Symbol, " ", e.TIF)
		}), []string{"NOVA 6 ACME  270115C00999000 gtc", "MIKE 5 ACME  270115C00999000 gtc"})
	}
	r.equal(journaled(r, monday, 1, func(e *event.Canceled) string { return fmt.Sprint(clockTime(e.Time), " ", e.Qty, " ", e.Reason) }),
		[]string{"16:25:00 6 carried_over", "16:25:00 5 carried_over", "16:25:00 6 expired", "16:25:00 8 expired"})
}

func TestADayThatWasSealedInPartIsSealedWhole(t *testing.T) {
	r := newRig(t, "2026-03-16 10:00:00")
	r.start()
	r.until("17:00:00")
	<-r.venue.Done()
	date := r.venue.Date()
	info, err := os.Stat(r.venue.journalPath(date, 2))
	r.check(err)
	r.check(os.Truncate(r.venue.journalPath(date, 2), info.Size()-1))
	r.start()
	day, err := r.venue.readPast(t.Context(), date)
	r.check(err)
	r.equal([]any{r.venue.Date(), day.sealed}, []any{date + 1, 2})
}
