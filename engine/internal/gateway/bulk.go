package gateway

import (
	"errors"
	"math"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// bulk is the memory that bulk liquidity messages reuse.
type bulk struct {
	request meo.Bulk
	results []meo.Result
	replace event.Replace
	cancel  event.Cancel
	refuse  event.Refuse
	texts   map[string]string
}

func (p *port) bulk(now market.Time, message []byte) error {
	g := p.gateway
	b := &g.bulk
	err := b.request.Decode(message)
	if err != nil && !errors.Is(err, meo.ErrInvalidBlock) {
		return err
	}
	response := meo.BulkResponse{ClientMessageID: b.request.ClientMessageID, Status: meo.OK, Time: g.clock(now)}
	b.results = b.results[:0]
	if err != nil {
		response.Status = meo.BulkInvalid
		p.refuse(now, event.RequestOrder, event.InvalidCount, 0, 0)
	}
	for i := range b.request.Units {
		result := meo.Result{Status: meo.OrderAccepted}
		if err == nil {
			result = p.unit(now, i)
		}
		if result.Status != meo.OrderAccepted {
			response.Invalid++
		}
		b.results = append(b.results, result)
	}
	response.Results = b.results
	g.message = response.Append(g.message[:0])
	p.line.Send(g.message)
	return err
}

func (p *port) unit(now market.Time, index int) meo.Result {
	b := &p.gateway.bulk
	u := &b.request.Units[index]
	e := &b.replace.Enter
	*e = event.Enter{Member: p.member(u.MPID), Instrument: market.InstrumentID(u.ProductID)}
	e.ClientID, e.Entry = uint64(u.ClientOrderID), event.Standard
	e.Source = event.Source{Port: p.id, Index: uint8(index), Message: b.request.ClientMessageID}
	if b.request.SendTime <= math.MaxInt64 {
		e.Sent = market.Time(b.request.SendTime)
	}

	command, request := event.Command(e), event.RequestOrder
	switch {
	case u.Type == meo.UnitReplace:
		b.replace.Target = uint64(u.TargetID)
		command, request = &b.replace, event.RequestReplace
	case u.Type == meo.UnitCancel:
		b.cancel = event.Cancel{Member: e.Member, Instrument: e.Instrument, Target: uint64(u.TargetID), Source: e.Source}
		command, request = &b.cancel, event.RequestCancel
	case u.Type == meo.UnitAutoReplace && u.Price == 0 && u.Size == 0:
		request = event.RequestCancel
	}
	if reason := p.check(u, e, request == event.RequestCancel); reason != 0 {
		b.refuse = event.Refuse{Request: request, Reason: reason, Enter: *e}
		command = &b.refuse
	}

	o := p.gateway.apply(now, command)
	if o.reason != 0 {
		return meo.Result{Status: orderStatus(o.reason, u.Type)}
	}
	return meo.Result{Status: meo.OrderAccepted, EngineSeq: o.seq, OpenSize: uint32(o.open)}
}

// check completes e from a unit, and returns why the gateway refuses it, or zero.
func (p *port) check(u *meo.Unit, e *event.Enter, cancels bool) event.RejectReason {
	b := &p.gateway.bulk
	e.Side, e.Price, e.Qty = sides[u.Side], market.Price(u.Price)*priceScale, market.Qty(u.Size)
	immediate := u.Type != meo.UnitAutoReplace && (u.TIF == meo.IOC || u.Instruction == meo.ISO)
	switch {
	case e.Member == 0:
		return event.UnknownMPID
	case u.Type != meo.UnitNew && u.Type != meo.UnitAutoReplace && u.Type != meo.UnitReplace && u.Type != meo.UnitCancel:
		return event.InvalidRequest
	case p.Type != market.PortFull && len(b.request.Units) > 1,
		p.Type == market.PortLimited && !immediate && !cancels:
		return event.NotPermitted
	}
	// Only from here on does a refusal cancel the order in the slot.
	if u.Type == meo.UnitAutoReplace {
		e.Entry = event.AutoReplace
	}
	switch {
	case u.ClientOrderID == 0:
		return event.InvalidClientID
	case u.Type == meo.UnitCancel:
		return 0
	case e.Side == 0:
		return event.InvalidSide
	case cancels:
		e.Type, e.TIF = event.Limit, event.Day
		return 0
	}
	maker := p.gateway.members[e.Member].maker
	if reason := readTerms(u, &e.Terms); reason != 0 {
		return reason
	}
	if maker && e.Sent == 0 {
		return event.InvalidForMPID
	}
	return b.readClearing(u, &e.Terms, maker)
}
