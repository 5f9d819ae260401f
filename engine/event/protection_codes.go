package event

import "github.com/nacre-markets/nacre/internal/words"

// ProtectionKind names a risk protection, or the subject of a Setting.
type ProtectionKind uint8

// The protections of the three venues.
const (
	KindARM ProtectionKind = iota + 1
	KindMassCancel
	KindARM2Class
	KindARM2Firm
	KindSSP
	KindSLAP
	KindRPM
	KindDisconnect
	KindKillSwitch
	KindHalt
	KindOperator
	KindSelfTrade
	KindAssignment
	KindRelief
	KindFailure // auto cancel on system failure
	KindCredit  // a limit on notional value
	KindOrderRate
)

var protectionKindWords = words.Of(`arm mass_cancel arm2_class arm2_firm ssp slap rpm disconnect kill_switch halt
	operator self_trade assignment relief system_failure credit order_rate`)

func (p ProtectionKind) String() string { return words.Name(protectionKindWords, p) }

// ProtectionAction is what a protection did.
type ProtectionAction uint8

// The protection actions.
const (
	Trigger ProtectionAction = iota + 1
	Warning
	Lifted
)

var protectionActionWords = words.Of("trigger warning reset")

func (p ProtectionAction) String() string { return words.Name(protectionActionWords, p) }

// Scope says what a purge blocks until it is reset.
type Scope uint8

// The scopes.
const (
	Hybrid    Scope = iota + 1 // immediate orders are still accepted
	Full                       // nothing is accepted
	Selective                  // only orders with the purged SLAP codes are refused
)

var scopeWords = words.Of("hybrid standard selective")

func (s Scope) String() string { return words.Name(scopeWords, s) }

// Measure is what the Risk Protection Monitor or a cumulative limit counted.
type Measure uint8

// The measures.
const (
	OrdersEntered Measure = iota + 1
	ContractsTraded
	// These are in dollars.
	GrossTraded
	NetTraded
	GrossOpen
	NetOpen
	GrossTotal
	NetTotal
)

var measureWords = words.Of("orders contracts gross_traded net_traded gross_open net_open gross_total net_total")

func (m Measure) String() string { return words.Name(measureWords, m) }
