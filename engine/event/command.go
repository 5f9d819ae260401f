package event

import "github.com/nacre-markets/nacre/engine/market"

// Command is a pointer to one of the structs in this file.
type Command interface{ command() }

// Terms are what a member asks of an order.
type Terms struct {
	// ClientID is unique among the member's open orders. For an auto-replace
	// order it is the slot, from 1, on its side of the series.
	ClientID     uint64
	Side         market.Side
	Price        market.Price // zero for a market order
	Qty          market.Qty
	Type         OrderType
	TIF          TIF
	Entry        Entry
	Origin       market.Origin
	Instructions Instructions
	OpenClose    OpenClose
	ClientRef    string // the member's id, where its protocol uses text
	Account      string
}

// Immediate reports whether the order never rests: an IOC or an ISO.
func (t *Terms) Immediate() bool { return t.TIF == IOC || t.Instructions&ISO != 0 }

// List adds an instrument. It yields Listed.
type List struct {
	ID market.InstrumentID
	market.Instrument
}

// SetStatus opens, halts or closes a class. It yields Status; closing also
// cancels what rests.
type SetStatus struct {
	Class market.ClassID
	State State
}

// Enter submits an order. An auto-replace order takes the place of the one
// in its slot, and with no price and no size just cancels it.
type Enter struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Terms
}

// Replace cancels and replaces the standard order whose ClientID is Target.
// Qty includes what has already been filled.
type Replace struct {
	Enter
	Target uint64
}

// Cancel cancels the standard order whose ClientID is Target.
type Cancel struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Target     uint64
}

// MassCancel pulls a member's orders in a class, or in all if none is named,
// and blocks new ones until a Reset.
type MassCancel struct {
	Member market.MemberID
	Class  market.ClassID
	Scope  Scope
}

// Reset lifts the block left by ARM or a mass cancel. It yields Protection,
// or nothing if there was no block.
type Reset struct {
	Member market.MemberID
	Class  market.ClassID
}

// SetARM sets or deletes a member's ARM setting for a class, or its default
// if no class is named. It yields Setting.
type SetARM struct {
	Member market.MemberID
	Class  market.ClassID
	Delete bool
	market.ARMSetting
}

// SetAway gives the other exchanges' best bid and offer.
type SetAway struct {
	Instrument market.InstrumentID
	market.Quote
}

// SetUnderlying gives the last price of a class's stock or index.
type SetUnderlying struct {
	Class market.ClassID
	Price market.Price
}

func (*List) command()          {}
func (*SetStatus) command()     {}
func (*Enter) command()         {}
func (*Cancel) command()        {}
func (*MassCancel) command()    {}
func (*Reset) command()         {}
func (*SetARM) command()        {}
func (*SetAway) command()       {}
func (*SetUnderlying) command() {}
