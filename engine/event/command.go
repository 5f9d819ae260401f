package event

import "github.com/nacre-markets/nacre/engine/market"

// Command is a pointer to one of the structs in this file, control.go, fix.go, risk.go or equity_venue.go.
type Command interface{ command() }

// Terms are what a member asks of an order.
type Terms struct {
	// ClientID is unique among the member's open orders. For an auto-replace
	// order it is the slot, from 1, on its side of the series.
	ClientID     uint64
	Price        market.Price // zero for a market order, and for a peg with no limit
	Qty          market.Qty
	Side         market.Side
	Type         OrderType
	TIF          TIF
	Entry        Entry
	Origin       market.Origin
	Instructions Instructions
	OpenClose    OpenClose
	ClientRef    string // the member's id, where its protocol uses text: the ClOrdID
	Account      string
	Source
	// MVP is how many ticks through the NBBO at receipt the order may trade.
	// Without OwnMVP the venue's default applies.
	MVP    uint8
	OwnMVP bool
	SLAP   SLAPCodes
	// The rest passes through to clearing.
	Covered         Covered
	CMTA            uint32
	ClearingAccount string
	Text            string
	// Only FIX orders have these.
	Parties Parties
	Carried
	Equity
}

// Source is where in a member's traffic a request came from.
type Source struct {
	Port    market.PortID
	Index   uint8  // the request's place in a bulk message
	Message uint32 // the member's id for that message
	Sent    market.Time
}

// SLAPCodes is a set of Selective Liquidity Auto Purge codes, code 1 in the lowest bit.
type SLAPCodes uint8

// Immediate reports whether the order never rests: an IOC or an ISO.
func (t *Terms) Immediate() bool { return t.TIF == IOC || t.Instructions&ISO != 0 }

// List adds an instrument. It yields Listed.
type List struct {
	ID market.InstrumentID
	market.Instrument
}

// SetStatus moves a class, or with none the engine, to a State, and yields
// Status. Opening runs the opening process, and closing cancels what rests:
// at once, or if there is a live order window at its end.
// PreOpen with Expected gives notice of an opening or a reopening.
type SetStatus struct {
	Class    market.ClassID
	State    State
	Manual   bool // an operator's doing
	Expected market.Time
}

// Enter submits an order. An auto-replace order takes the place of the one
// in its slot, and with no price and no size just cancels it.
type Enter struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Terms
}

// Replace cancels and replaces the standard order whose ClientID is Target.
// Qty includes what has already been filled. A FIX order can also change
// between Day and GTC. It keeps its own CancelOnDisconnect and Carried.
// A stock order takes only the ids, Price, Qty, ShortSale, MinQty, MaxFloor, Locate and LocateRequired.
type Replace struct {
	Enter
	Target uint64
}

// Cancel cancels the standard order whose ClientID is Target.
type Cancel struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Target     uint64
	Source
	ClientRef string // of the request itself, as are Parties
	Parties   Parties
}

// Refuse records a request that a gateway found invalid, and yields Rejected.
// Like any refused replacement, it cancels the auto-replace order in its slot.
type Refuse struct {
	Request Request
	Reason  RejectReason
	Class   market.ClassID
	Enter
}

// MassCancel pulls a member's orders in a class, or in all if none is named,
// and blocks new ones until a Reset.
type MassCancel struct {
	Member market.MemberID
	Class  market.ClassID
	Scope  Scope
	SLAP   SLAPCodes // for the Selective scope
}

// Reset lifts the block left by a purge, or if Selective that on some SLAP
// codes. It yields Protection, or nothing if there was no block.
type Reset struct {
	Member    market.MemberID
	Class     market.ClassID
	Selective bool
	SLAP      SLAPCodes
}

// ResetSide lifts single side protection from one side of a series, or with
// neither named from all. It yields a Protection for each block lifted.
type ResetSide struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Side       market.Side
}

// SetARM sets or deletes a member's ARM setting for a class, or its default
// if no class is named. It yields Setting.
type SetARM struct {
	Member market.MemberID
	Class  market.ClassID
	Delete bool
	market.ARMSetting
	ByVenue bool // carried over, or made by an operator
}

// SetARM2 sets or deletes a market maker's ARM² setting for a class. It yields Setting.
type SetARM2 struct {
	Member market.MemberID
	Class  market.ClassID
	Delete bool
	market.Rate
	ByVenue bool
}

// Assign registers a market maker in a call and its put for the day, or
// withdraws it. It yields Setting.
type Assign struct {
	Member     market.MemberID
	Instrument market.InstrumentID
	Delete     bool
}

// SetSelfTrade turns an EEM MPID's self-trade protection on or off for the day. It yields Setting.
type SetSelfTrade struct {
	Member market.MemberID
	Delete bool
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
func (*Refuse) command()        {}
func (*ResetSide) command()     {}
func (*SetARM2) command()       {}
func (*Assign) command()        {}
func (*SetSelfTrade) command()  {}
