package foi

import (
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
)

// order is a chain of replacements, as last reported. It outlives the
// blotter's, since a firm can ask after it all day.
type order struct {
	blotter.Order
	desk   *desk
	status wire.Status
}

func (o *order) over() bool { return o.Open == 0 || o.status == wire.StatusDoneForDay }

// find returns the live FIX port's order that the blotter's stands for, or nil.
func (d *desk) find(o *blotter.Order) *order {
	if o == nil || o.ClientID < event.FirstFIXClientID {
		return nil
	}
	return d.live[liveKey{o.Member, o.ClientID}]
}

// track adds an order to what is open, or with -1 takes it out.
func (d *desk) track(o *order, sign int) {
	if key := (liveKey{o.Member, o.ClientID}); sign > 0 {
		d.live[key] = o
	} else {
		delete(d.live, key)
	}
	if o.Instructions&event.CancelOnDisconnect != 0 {
		d.ports[o.Port].protected += sign
	}
}

func (d *desk) accepted(latest *blotter.Order) {
	o, from := d.find(latest), d.ports[latest.Port]
	report := wire.ExecutionReport{Order: latest, ExecType: wire.StatusNew}
	if o == nil {
		o = &order{desk: d}
	} else {
		d.track(o, -1)
		report.ExecType, report.OrigClOrdID = wire.StatusReplaced, o.ClientRef
	}
	// In FIX 4.2 an order's fills outrank its having been replaced.
	switch {
	case latest.Open == 0:
		o.status = wire.StatusFilled
	case latest.Filled > 0:
		o.status = wire.StatusPartlyFilled
	default:
		o.status = report.ExecType
	}
	report.OrdStatus = o.status
	if carried := latest.OrderDate != 0 && report.ExecType == wire.StatusNew; !carried {
		d.report(from, latest.Parties, &report)
	}
	// An order goes with its replacement to another port, and the first is told so.
	if first := d.ports[o.Port]; first != nil && first != from {
		d.report(first, o.Parties, &report)
	}
	o.Order, d.names[name{latest.Member, latest.ClientRef}] = *latest, o
	if o.Open > 0 {
		d.track(o, +1)
	}
}

// filled reports a trade. Busts and corrections are for the drop copies alone.
func (d *desk) filled(f *blotter.Fill) {
	o := d.find(f.Order)
	if o == nil || f.Action != event.Trade {
		return
	}
	report := wire.Filled(f)
	if o.Filled, o.Open, o.status = f.Order.Filled, f.Order.Open, report.ExecType; o.Open == 0 {
		d.track(o, -1)
	}
	d.report(d.ports[o.Port], o.Parties, &report)
}

func (d *desk) canceled(o *order, e *event.Canceled) {
	d.track(o, -1)
	owner := d.ports[o.Port]
	if e.Reason == event.Expired || e.Reason == event.CarriedOver {
		if o.status = wire.StatusDoneForDay; slices.Contains(owner.DoneForDayTIFs, o.TIF.String()) {
			d.report(owner, o.Parties, &wire.ExecutionReport{Order: &o.Order, ExecType: o.status})
		}
		return
	}
	var clOrdID string
	var parties event.Parties
	switch c := d.command.(type) {
	case *event.Cancel:
		if e.Reason == event.ByMember {
			clOrdID, parties = c.ClientRef, c.Parties
			d.names[name{o.Member, clOrdID}] = o
			d.report(d.sender, parties, &wire.ExecutionReport{
				Order: &o.Order, ExecType: wire.StatusPendingCancel, ClOrdID: clOrdID, OrigClOrdID: o.ClientRef,
				Text: "CxlQty:" + strconv.FormatInt(int64(e.Qty), 10),
			})
		}
	case *event.CancelFIX:
		if e.Reason == event.ByMassCancel {
			clOrdID, parties = c.ClientRef, o.Parties // the orders can be those of many clients
		}
	}
	o.Open, o.status = 0, wire.StatusCanceled
	report := wire.ExecutionReport{Order: &o.Order, ExecType: o.status, Text: cancelText(e.Reason, &o.Terms)}
	if clOrdID != "" {
		answer := report
		answer.ClOrdID, answer.OrigClOrdID = clOrdID, o.ClientRef
		d.report(d.sender, parties, &answer)
	}
	if clOrdID == "" || d.sender != owner {
		report.RejectReason = "0"
		d.report(owner, o.Parties, &report)
	}
}
