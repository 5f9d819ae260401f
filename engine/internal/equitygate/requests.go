package equitygate

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// Only refusals are answered here. Success is sequenced, so it is answered from the engine's events.

// unless is a reason to refuse a request, if something is not so.
func unless(so bool, reason event.RejectReason) event.RejectReason {
	if so {
		return 0
	}
	return reason
}

// address checks what every order request begins with, and writes it to c.
// The first engine records the requests that name no stock.
func (p *port) address(c *event.Enter, mpid meoeq.MPID, symbol uint32, id *meoeq.ClientOrderID) (d *desk, reason event.RejectReason) {
	c.Member, reason = p.member(mpid)
	c.Instrument, c.Port, d = market.InstrumentID(symbol), p.id, p.symbols[symbol]
	if !validID(id) {
		return cmp.Or(d, p.desks[0]), cmp.Or(reason, event.InvalidClientID)
	}
	if c.ClientRef = p.text(id[:]); d == nil {
		return p.desks[0], cmp.Or(reason, event.UnknownInstrument)
	}
	return d, cmp.Or(reason, unless(d.names[name{p.id, *id}] == nil, event.DuplicateClientID))
}

func (d *desk) refuse(now market.Time, request event.Request, reason event.RejectReason, c *event.Enter) {
	d.apply(now, &event.Refuse{Request: request, Reason: reason, Enter: *c})
}

// note journals a request whose command leaves out something that must be echoed, such as a reserved bit.
func (d *desk) note(now market.Time, p *port, message []byte) {
	d.apply(now, &event.Note{Port: p.id, Text: string(message)})
}

func (p *port) enter(now market.Time, message []byte) error {
	var r meoeq.NewOrder
	if err := r.Decode(message); err != nil {
		return err
	}
	var c event.Enter
	d, reason := p.address(&c, r.MPID, r.SymbolID, &r.ClientOrderID)
	if reason = cmp.Or(reason, p.readTerms(&r.Terms, &c.Terms)); reason != 0 {
		d.refuse(now, event.RequestOrder, reason, &c)
	} else {
		if wireTerms(&c) != r.Terms {
			d.note(now, p, message)
		}
		c.ClientID = p.lastClientID + 1
		d.entering = c
		reason = d.apply(now, &d.entering)
	}
	if reason != 0 {
		p.send(&meoeq.NewOrderResponse{
			Time: meoeq.Time(now), MPID: r.MPID, ClientOrderID: r.ClientOrderID, SymbolID: r.SymbolID,
			Price: r.Price, Size: r.Size, Status: orderStatuses.of(reason),
		})
	}
	return nil
}

// target finds the open order that a modify or a cancel names, and writes it to c.
func (d *desk) target(c *event.Enter, id *meoeq.ClientOrderID) event.RejectReason {
	o := d.names[name{c.Port, *id}]
	switch {
	case !validID(id):
		return event.MissingField
	case o == nil || o.name != *id:
		return event.UnknownOrder
	case o.member != c.Member:
		return event.WrongMPID
	}
	c.ClientID, c.Side = o.clientID, o.side
	return unless(o.symbol == uint32(c.Instrument), event.WrongInstrument)
}

func (p *port) modify(now market.Time, message []byte) error {
	var r meoeq.Modify
	if err := r.Decode(message); err != nil {
		return err
	}
	var c event.Replace
	d, reason := p.address(&c.Enter, r.MPID, r.SymbolID, &r.ClientOrderID)
	missed := d.target(&c.Enter, &r.OriginalID)
	if reason = cmp.Or(reason, missed, readModify(&r, &c.Terms)); reason != 0 {
		d.refuse(now, event.RequestReplace, reason, &c.Enter)
	} else {
		if wireModify(&c).Instructions != r.Instructions {
			d.note(now, p, message)
		}
		c.Target = c.ClientID
		d.replacing = c
		reason = d.apply(now, &d.replacing)
	}
	if reason != 0 {
		p.send(&meoeq.ModifyResponse{
			Time: meoeq.Time(now), MPID: r.MPID, ClientOrderID: r.ClientOrderID, OriginalID: r.OriginalID, SymbolID: r.SymbolID,
			Price: r.Price, Status: modifyStatuses.of(reason),
		})
	}
	return nil
}

func (p *port) cancel(now market.Time, message []byte) error {
	var r meoeq.Cancel
	if err := r.Decode(message); err != nil {
		return err
	}
	var c event.Enter
	d, reason := p.address(&c, r.MPID, r.SymbolID, &r.ClientOrderID)
	missed := d.target(&c, &r.OriginalID)
	if reason = cmp.Or(reason, missed); reason != 0 {
		d.refuse(now, event.RequestCancel, reason, &c)
	} else {
		d.canceling = event.Cancel{Member: c.Member, Instrument: c.Instrument, Target: c.ClientID, Source: c.Source, ClientRef: c.ClientRef}
		reason = d.apply(now, &d.canceling)
	}
	if reason != 0 {
		p.send(&meoeq.CancelResponse{
			Time: meoeq.Time(now), MPID: r.MPID, ClientOrderID: r.ClientOrderID, OriginalID: r.OriginalID, SymbolID: r.SymbolID,
			Status: cancelStatuses.of(reason),
		})
	}
	return nil
}

func (p *port) massCancel(now market.Time, message []byte) error {
	var r meoeq.MassCancel
	if err := r.Decode(message); err != nil {
		return err
	}
	member, reason := p.member(r.MPID)
	c := &event.PurgeGroup{
		Member: member, Group: readGroup(r.PurgeGroup),
		Cancel: r.Action == meoeq.ActionCancel || r.Action == meoeq.ActionBlockAndCancel,
		Block:  r.Action == meoeq.ActionBlock || r.Action == meoeq.ActionBlockAndCancel,
	}
	reason = cmp.Or(unless(p.Type == market.PortPurge, event.NotPermitted), reason,
		unless(validID(&r.ClientOrderID), event.InvalidClientID),
		unless(r.Scope == meoeq.ScopeMPID, event.InvalidScope),
		unless(c.Cancel || c.Block || r.Action == meoeq.ActionUnblock, event.InvalidRequest),
		unless(c.Group == 0 || event.IsGroup(c.Group), event.InvalidPurgeGroup))
	status := byte(meoeq.OK)
	if reason != 0 {
		status = massCancelStatuses.of(reason)
		p.desks[0].refuse(now, event.RequestMassCancel, reason, &event.Enter{Member: member})
	}
	response := &meoeq.MassCancelResponse{Time: meoeq.Time(now), MPID: r.MPID, ClientOrderID: r.ClientOrderID, Engines: uint8(len(p.desks))}
	for i := range response.Statuses {
		response.Statuses[i] = ' '
	}
	for i, d := range p.desks {
		if response.Statuses[i] = status; reason == 0 {
			d.apply(now, c)
		}
	}
	p.send(response)
	return nil
}
