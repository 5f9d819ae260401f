package journal

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Record kinds are part of the format: never renumber one.
const (
	kindStart = iota + 1
	kindListed
	kindAccepted
	kindRejected
	kindExecuted
	kindCanceled
	kindProtection
	kindSetting
	kindBBO
	kindStatus
	kindUnderlying
)

const (
	kindList = iota + firstCommand
	kindSetStatus
	kindEnter
	kindReplace
	kindCancel
	kindMassCancel
	kindReset
	kindSetARM
	kindSetAway
	kindSetUnderlying

	firstCommand = 128
)

// newRecords returns a value of each kind for a Reader to decode into.
func newRecords() (events [firstCommand]event.Event, commands [firstCommand]event.Command) {
	for _, e := range []event.Event{
		new(event.Start), new(event.Listed), new(event.Accepted), new(event.Rejected), new(event.Executed),
		new(event.Canceled), new(event.Protection), new(event.Setting), new(event.BBO), new(event.Status),
		new(event.Underlying),
	} {
		events[new(codec).event(e)] = e
	}
	for _, c := range []event.Command{
		new(event.List), new(event.SetStatus), new(event.Enter), new(event.Replace), new(event.Cancel),
		new(event.MassCancel), new(event.Reset), new(event.SetARM), new(event.SetAway), new(event.SetUnderlying),
	} {
		commands[new(codec).command(c)-firstCommand] = c
	}
	return events, commands
}

// event moves an event's fields and returns its kind.
func (c *codec) event(e event.Event) byte {
	switch e := e.(type) {
	case *event.Accepted:
		num(c, &e.Member)
		num(c, &e.Instrument)
		num(c, &e.Order)
		num(c, &e.Replaces)
		num(c, &e.Open)
		c.terms(&e.Terms)
		return kindAccepted
	case *event.Canceled:
		num(c, &e.Member)
		num(c, &e.Instrument)
		num(c, &e.Order)
		num(c, &e.ClientID)
		num(c, &e.Side)
		num(c, &e.Price)
		num(c, &e.Qty)
		num(c, &e.Reason)
		num(c, &e.Cause)
		return kindCanceled
	case *event.BBO:
		num(c, &e.Instrument)
		c.top(&e.Top)
		return kindBBO
	case *event.Executed:
		c.executed(e)
		return kindExecuted
	case *event.Rejected:
		num(c, &e.Member)
		num(c, &e.Instrument)
		num(c, &e.Class)
		num(c, &e.Request)
		num(c, &e.Reason)
		num(c, &e.ClientID)
		num(c, &e.Side)
		num(c, &e.Price)
		num(c, &e.Qty)
		return kindRejected
	case *event.Protection:
		c.protection(e)
		return kindProtection
	case *event.Setting:
		num(c, &e.Member)
		num(c, &e.Class)
		num(c, &e.Kind)
		c.flag(&e.Deleted)
		num(c, &e.Limit)
		num(c, &e.Period)
		c.multipliers(&e.Multipliers)
		c.flag(&e.Net)
		c.flag(&e.ResetOnQuote)
		return kindSetting
	case *event.Status:
		num(c, &e.Class)
		num(c, &e.State)
		return kindStatus
	case *event.Underlying:
		num(c, &e.Class)
		num(c, &e.Price)
		return kindUnderlying
	case *event.Listed:
		num(c, &e.ID)
		c.instrument(&e.Instrument)
		return kindListed
	case *event.Start:
		c.document(&e.Session)
		return kindStart
	}
	panic(fmt.Sprintf("journal: no record for %T", e))
}

func (c *codec) executed(e *event.Executed) {
	num(c, &e.Member)
	num(c, &e.Instrument)
	num(c, &e.Order)
	num(c, &e.ClientID)
	num(c, &e.Trade)
	num(c, &e.Exec)
	num(c, &e.Action)
	num(c, &e.Side)
	num(c, &e.Price)
	num(c, &e.Qty)
	num(c, &e.Liquidity)
	num(c, &e.Origin)
	num(c, &e.ContraOrigin)
	c.flag(&e.Hidden)
	c.top(&e.AtReceipt)
	c.top(&e.AtTrade)
	num(c, &e.OrderQty)
	c.flag(&e.ARMCounted)
	num(c, &e.ARMAdded)
	num(c, &e.ARMLevel)
	num(c, &e.Amends)
	num(c, &e.Strategy)
}

func (c *codec) protection(e *event.Protection) {
	num(c, &e.Member)
	num(c, &e.Class)
	num(c, &e.Kind)
	num(c, &e.Action)
	num(c, &e.Scope)
	num(c, &e.Value)
	num(c, &e.Limit)
	num(c, &e.Period)
	num(c, &e.Since)
	num(c, &e.PulledOrders)
	num(c, &e.PulledQty)
	num(c, &e.Instrument)
	num(c, &e.Side)
}

// command moves a command's fields and returns its kind.
func (c *codec) command(command event.Command) byte {
	switch m := command.(type) {
	case *event.Enter:
		c.enter(m)
		return kindEnter
	case *event.SetAway:
		num(c, &m.Instrument)
		c.quote(&m.Quote)
		return kindSetAway
	case *event.Replace:
		num(c, &m.Target)
		c.enter(&m.Enter)
		return kindReplace
	case *event.Cancel:
		num(c, &m.Member)
		num(c, &m.Instrument)
		num(c, &m.Target)
		return kindCancel
	case *event.SetUnderlying:
		num(c, &m.Class)
		num(c, &m.Price)
		return kindSetUnderlying
	case *event.MassCancel:
		num(c, &m.Member)
		num(c, &m.Class)
		num(c, &m.Scope)
		return kindMassCancel
	case *event.Reset:
		num(c, &m.Member)
		num(c, &m.Class)
		return kindReset
	case *event.SetARM:
		num(c, &m.Member)
		num(c, &m.Class)
		c.flag(&m.Delete)
		num(c, &m.Percent)
		num(c, &m.Period)
		c.multipliers(&m.Multipliers)
		return kindSetARM
	case *event.SetStatus:
		num(c, &m.Class)
		num(c, &m.State)
		return kindSetStatus
	case *event.List:
		num(c, &m.ID)
		c.instrument(&m.Instrument)
		return kindList
	}
	panic(fmt.Sprintf("journal: no record for %T", command))
}

func (c *codec) enter(m *event.Enter) {
	num(c, &m.Member)
	num(c, &m.Instrument)
	c.terms(&m.Terms)
}

// terms and instrument always end their record, so that they can grow.
func (c *codec) terms(t *event.Terms) {
	num(c, &t.ClientID)
	num(c, &t.Side)
	num(c, &t.Price)
	num(c, &t.Qty)
	num(c, &t.Type)
	num(c, &t.TIF)
	num(c, &t.Entry)
	num(c, &t.Origin)
	num(c, &t.Instructions)
	num(c, &t.OpenClose)
	c.text(&t.ClientRef)
	c.text(&t.Account)
}

func (c *codec) instrument(in *market.Instrument) {
	num(c, &in.Product)
	c.text(&in.Symbol)
	c.text(&in.Underlying)
	num(c, &in.Ticks)
	num(c, &in.Multiplier)
	num(c, &in.Expiry)
	num(c, &in.Strike)
	num(c, &in.PutCall)
	c.flag(&in.ClosingOnly)
	if n := c.length(len(in.Legs)); c.reading {
		in.Legs = append([]market.Leg(nil), make([]market.Leg, n)...)
	}
	for i := range in.Legs {
		num(c, &in.Legs[i].Instrument)
		num(c, &in.Legs[i].Side)
		num(c, &in.Legs[i].Ratio)
		c.keep = len(c.buf)
	}
}

func (c *codec) multipliers(m *[market.Origins]int) {
	for i := range m {
		num(c, &m[i])
	}
}

func (c *codec) top(t *event.Top) {
	c.quote(&t.Venue)
	c.quote(&t.National)
}

func (c *codec) quote(q *market.Quote) {
	num(c, &q.Bid)
	num(c, &q.BidQty)
	num(c, &q.Ask)
	num(c, &q.AskQty)
}
