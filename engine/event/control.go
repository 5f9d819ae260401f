package event

import (
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Purge is a protection that comes from outside the engine: a disconnect, an
// operator, the kill switch, RPM or firm-level ARM². It pulls a member's
// orders in a class, or in all if none is named, with a Protection for each
// class that was not already blocked as widely.
//
// The last three kinds also hold the member until a Release. They cover every
// class, and yield first a Protection that names none.
type Purge struct {
	Member market.MemberID
	Class  market.ClassID
	Kind   ProtectionKind
	// Response says how far RPM goes. Other kinds ignore it.
	Response     market.RPMResponse
	Measure      Measure
	Value, Limit int64 // as in Protection
	Period       time.Duration
	// FIX makes it the RPM of FIX orders, which cancels Day orders only and leaves no block in their classes.
	FIX bool
}

// Release is an operator lifting a hold: ARM² in a class, or firm-level ARM²,
// RPM or the kill switch. It yields Protection, or nothing if there was no
// hold. Classes that were purged still need the member's Reset.
type Release struct {
	Member market.MemberID
	Class  market.ClassID
	Kind   ProtectionKind
	FIX    bool // as in Purge
}

// SetOpenElsewhere tells an engine what a member's firm has open on the
// others, which counts toward its limits. It yields nothing.
type SetOpenElsewhere struct {
	Member    market.MemberID
	Orders    int64
	Contracts market.Qty
}

// SetRelief multiplies the width that the opening allows, in a class or with
// none everywhere. It yields Setting.
type SetRelief struct {
	Class      market.ClassID
	Multiplier int64 // in millionths
}

// SetSeries makes a series Active, Inactive or Restricted to closing orders.
// It yields Status, and Inactive cancels what rests.
type SetSeries struct {
	Instrument market.InstrumentID
	State      State
}

// Amend busts or corrects one side of a trade, and yields Executed. An engine
// keeps no past trades, so Fill is that side as it now stands. Send both
// sides within one journal commit.
type Amend struct {
	Action ExecAction
	Price  market.Price // of a correction, with Qty
	Qty    market.Qty
	Fill   Executed
}

func (*Purge) command()            {}
func (*Release) command()          {}
func (*SetRelief) command()        {}
func (*SetSeries) command()        {}
func (*Amend) command()            {}
func (*SetOpenElsewhere) command() {}
