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
	kindRepriced
	kindRisk
	kindRoute
	kindConditioned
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
	kindRefuse
	kindResetSide
	kindSetARM2
	kindAssign
	kindSetSelfTrade
	kindPurge
	kindRelease
	kindSetRelief
	kindSetSeries
	kindAmend
	kindSetOpenElsewhere
	kindCancelFIX
	kindNote
	kindSetRisk
	kindReportRisk
	kindSetConditions
	kindAnswer
	kindPurgeGroup
	kindCancelPort

	firstCommand = 128
)

// newRecords returns a value of each kind for a Reader to decode into.
func newRecords() (events [firstCommand]event.Event, commands [firstCommand]event.Command) {
	for _, e := range []event.Event{
		new(event.Start), new(event.Listed), new(event.Accepted), new(event.Rejected), new(event.Executed),
		new(event.Canceled), new(event.Protection), new(event.Setting), new(event.BBO), new(event.Status),
		new(event.Underlying), new(event.Repriced), new(event.Risk), new(event.Route), new(event.Conditioned),
	} {
		events[new(codec).event(e)] = e
	}
	for _, c := range []event.Command{
		new(event.List), new(event.SetStatus), new(event.Enter), new(event.Replace), new(event.Cancel),
		new(event.MassCancel), new(event.Reset), new(event.SetARM), new(event.SetAway), new(event.SetUnderlying),
		new(event.Refuse), new(event.ResetSide), new(event.SetARM2), new(event.Assign), new(event.SetSelfTrade),
		new(event.Purge), new(event.Release), new(event.SetRelief), new(event.SetSeries), new(event.Amend),
		new(event.SetOpenElsewhere), new(event.CancelFIX), new(event.Note), new(event.SetRisk), new(event.ReportRisk),
		new(event.SetConditions), new(event.Answer), new(event.PurgeGroup), new(event.CancelPort),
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
		if c.reading || e.Left != 0 || e.AvoidedPrice != 0 || e.AvoidedQty != 0 {
			num(c, &e.Left)
			num(c, &e.AvoidedPrice)
			num(c, &e.AvoidedQty)
		}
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
		c.text(&e.ClientRef)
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
		c.flag(&e.ByVenue)
		num(c, &e.Instrument)
		return kindSetting
	case *event.Status:
		num(c, &e.Class)
		num(c, &e.State)
		c.flag(&e.Manual)
		num(c, &e.Expected)
		num(c, &e.Instrument)
		return kindStatus
	case *event.Repriced:
		num(c, &e.Member)
		num(c, &e.Instrument)
		num(c, &e.Order)
		num(c, &e.Side)
		num(c, &e.Price)
		num(c, &e.Shown)
		num(c, &e.Open)
		num(c, &e.Displayed)
		num(c, &e.Slice)
		c.flag(&e.Refilled)
		c.flag(&e.Kept)
		c.flag(&e.Setter)
		return kindRepriced
	case *event.Route:
		num(c, &e.Member)
		num(c, &e.Instrument)
		num(c, &e.Order)
		num(c, &e.Step)
		num(c, &e.Side)
		num(c, &e.Price)
		num(c, &e.Qty)
		c.flag(&e.Auction)
		return kindRoute
	case *event.Conditioned:
		num(c, &e.Instrument)
		c.conditions(&e.Conditions)
		return kindConditioned
	case *event.Underlying:
		num(c, &e.Class)
		num(c, &e.Price)
		return kindUnderlying
	case *event.Risk:
		c.risk(&e.Reading)
		return kindRisk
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
	num(c, &e.Transaction)
	c.flag(&e.Uncrossed)
	num(c, &e.Code[0])
	num(c, &e.Code[1])
	num(c, &e.Center)
	num(c, &e.Slice)
	c.flag(&e.Setter)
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
	num(c, &e.Order)
	num(c, &e.SLAP)
	num(c, &e.SLAPHeld)
	num(c, &e.Measure)
	c.flag(&e.FIX)
	num(c, &e.PurgeGroup)
}

func (c *codec) conditions(s *event.Conditions) {
	num(c, &s.LowerBand)
	num(c, &s.UpperBand)
	c.flag(&s.ShortSaleTest)
	c.flag(&s.IPO)
	num(c, &s.Auction)
}

func (c *codec) risk(r *event.Reading) {
	num(c, &r.Action)
	num(c, &r.ID)
	num(c, &r.Value)
	num(c, &r.Peak)
	c.metric(&r.Metric)
}

func (c *codec) metric(m *event.Metric) {
	c.text(&m.Group)
	c.text(&m.Name)
	c.text(&m.Route)
	c.text(&m.MPIDs)
	c.flag(&m.FIX)
	num(c, &m.Measure)
	num(c, &m.Limit)
	num(c, &m.Period)
	num(c, &m.Response)
	num(c, &m.WarnPercent)
}

func (c *codec) source(s *event.Source) {
	num(c, &s.Port)
	num(c, &s.Index)
	num(c, &s.Message)
	num(c, &s.Sent)
}

// instrument always ends its record, so that it can grow.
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
