package live

import (
	"fmt"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (r *rig) notices(engine int, group string, status bool) []string {
	return journaled(r, r.venue.Date(), engine, func(e *event.Risk) string {
		switch {
		case e.Group != group || status != (e.Action == event.RiskStatus):
			return ""
		case status:
			return fmt.Sprint(clockTime(e.Time), " ", e.Value, " peak ", e.Peak)
		}
		return fmt.Sprint(e.ID, " ", e.Action, " ", e.Value)
	})
}

func TestAnOperatorsMetricOutlivesRestarts(t *testing.T) {
	r := opened(t)
	named := Metric{Group: "DESK", Name: "BURST"}
	standing := func() []string {
		rows := r.op(Op{Action: "status", State: "rpm"}).Rows
		return rows[len(rows)-1]
	}
	// The rig's GTC orders are FIX orders, and its others binary.
	order := func(mpid, underlying string, tif event.TIF) event.RejectReason {
		r.wall.Add(int64(time.Second))
		return r.order(mpid, underlying, market.Buy, 1, 5, tif)
	}
	r.op(Op{Action: "rpm", State: "add", Protocol: "fix", Metric: Metric{
		Group: "DESK", Name: "BURST", MPIDs: []string{"mike", "ECHO"}, Orders: 2, Period: time.Hour, Response: "block",
	}})
	order("MIKE", "BOLT", event.GTC)
	order("MIKE", "BOLT", event.Day)
	order("ECHO", "ACME", event.GTC)
	r.restart()
	r.equal(standing(), "[DESK BURST fix ECHO MIKE orders 2 2 3600000 block counting]")
	order("ECHO", "BOLT", event.GTC)
	r.restart()
	r.equal(standing(), "[DESK BURST fix ECHO MIKE orders 0 2 3600000 block triggered]")
	r.equal(order("MIKE", "ACME", event.GTC), event.RPMBlock)
	r.equal(order("MIKE", "ACME", event.Day), accepted)
	r.equal(r.op(Op{Action: "status", State: "holds", Underlying: "ACME"}).Rows, "[[1 ECHO rpm  fix] [1 MIKE rpm  fix]]")
	r.opFails(Op{Action: "reset", State: "rpm", MPID: "ECHO", Protocol: "meo"}, "RPM does not hold ECHO")
	r.equal(r.op(Op{Action: "reset", State: "rpm", MPID: "ECHO"}).Message, "Lifted RPM from ECHO, MIKE.")

	r.op(Op{Action: "rpm", State: "pause", Metric: named})
	r.restart()
	r.opFails(Op{Action: "rpm", State: "pause", Metric: named}, "paused already")
	for range 4 {
		r.equal(order("MIKE", "ACME", event.GTC), accepted)
	}
	r.op(Op{Action: "rpm", State: "resume", Metric: named})
	r.op(Op{Action: "rpm", State: "add", Metric: Metric{Group: "DESK", Name: "SIZE", Contracts: 9, Period: time.Second, Response: "notify"}})
	r.op(Op{Action: "rpm", State: "delete", Metric: named})
	r.restart()
	r.equal(standing(), "[DESK SIZE fix ECHO MIKE contracts 0 9 1000 notify counting]")
	r.opFails(Op{Action: "rpm", State: "resume", Metric: named}, "no metric DESK/BURST")
	for engine := 1; engine <= 2; engine++ {
		r.equal(r.notices(engine, "DESK", false), "[1 add 0 2 trigger 3 3 reset 0 4 pause 0 5 resume 0 6 add 0 7 delete 0]")
	}
}

func TestRPMIsReadEachMinuteForAPortThatAsks(t *testing.T) {
	r := newRig(t, "2026-03-16 10:00:30")
	r.Config.RPM = []config.RPM{{ID: "G", MPIDs: []string{"ECHO"}, Orders: config.Rate{Count: 9, PeriodMS: 45_000}, Response: market.RPMNotify}}
	r.start()
	ask := func(status bool) {
		r.check(r.venue.floor.Do(func(now market.Time) {
			d := r.venue.day
			d.desks[0].Ports = []market.Port{{FIXTerms: market.FIXTerms{RiskStatus: status}}}
			d.scheduleDue = d.schedule(now)
		}))
	}
	ask(true)
	r.order("ECHO", "ACME", market.Buy, 1, 5, event.Day)
	r.order("ECHO", "BOLT", market.Buy, 1, 5, event.Day)
	r.until("10:03:10")
	ask(false)
	r.until("10:06:00")
	r.equal(r.notices(2, "G", true), "[10:01:00 2 peak 2 10:02:00 0 peak 2 10:03:00 0 peak 0]")
}

func TestABadMetricIsRefused(t *testing.T) {
	r := opened(t)
	for want, spoil := range map[string]func(*Op){
		"already has the metric":       func(o *Op) { o.Metric.Group, o.Metric.Name = "GROUP1", "ORDERS" },
		"the group GROUP2 is GOLF":     func(o *Op) { o.Metric.Group = "GROUP2" },
		"letters and digits":           func(o *Op) { o.Metric.Route = "a b" },
		"either --orders or":           func(o *Op) { o.Metric.Contracts = 5 },
		"from 1 to 1000000000":         func(o *Op) { o.Metric.Orders = -1 },
		"whole milliseconds":           func(o *Op) { o.Metric.Period = 1500 * time.Microsecond },
		"notify, block or cancel":      func(o *Op) { o.Metric.Response = "" },
		"from 0 to 100":                func(o *Op) { o.Metric.WarnPercent = 101 },
		"meo or fix":                   func(o *Op) { o.Protocol = "mei" },
		"is a new group":               func(o *Op) { o.Metric.MPIDs = nil },
		"no MPID \"NOPE\"":             func(o *Op) { o.Metric.MPIDs = []string{"ECHO", "NOPE"} },
		"KILO is a market maker":       func(o *Op) { o.Metric.MPIDs = []string{"KILO"} },
		"has only market makers":       func(o *Op) { o.Metric.MPIDs, o.Firm = nil, "CHARLIE" },
		"either --mpid or --firm":      func(o *Op) { o.Firm = "ECHO" },
		"add, delete, pause or resume": func(o *Op) { o.State = "stop" },
		"is not paused":                func(o *Op) { o.State, o.Metric = "resume", Metric{Group: "GROUP1", Name: "ORDERS"} },
	} {
		op := Op{Action: "rpm", State: "add", Metric: Metric{Group: "G", Name: "M", MPIDs: []string{"ECHO"}, Orders: 1, Period: time.Second, Response: "block"}}
		spoil(&op)
		r.opFails(op, want)
	}
	r.equal(journaled(r, r.venue.Date(), 1, func(e *event.Risk) string { return e.Name }), "[]")
}
