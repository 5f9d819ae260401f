package event

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

// FirstFIXClientID is the lowest ClientID that a FIX gateway gives an order.
// Binary client ids have 32 bits, so one MPID's orders of the two kinds never
// share an id, and a Target says which kind it means.
const FirstFIXClientID = 1 << 32

// Parties names those behind a FIX request. Its three texts share one string,
// so that orders without them stay small.
type Parties string

// No FIX value holds the protocol's own delimiter.
const partiesDelimiter = "\x01"

// NewParties takes OnBehalfOfCompID, OnBehalfOfSubID and ClientID (tag 109). Any can be empty.
func NewParties(onBehalfOf, onBehalfOfSub, client string) Parties {
	if onBehalfOf == "" && onBehalfOfSub == "" && client == "" {
		return ""
	}
	return Parties(onBehalfOf + partiesDelimiter + onBehalfOfSub + partiesDelimiter + client)
}

// Split returns what NewParties was given.
func (p Parties) Split() (onBehalfOf, onBehalfOfSub, client string) {
	onBehalfOf, rest, _ := strings.Cut(string(p), partiesDelimiter)
	onBehalfOfSub, client, _ = strings.Cut(rest, partiesDelimiter)
	return onBehalfOf, onBehalfOfSub, client
}

// Carried is the past of a GTC order from an earlier day. The engine keeps it through replacements.
type Carried struct {
	OrderDate market.Date // when the order was first entered
	// FilledBefore is the part of Terms.Qty that traded on earlier days.
	FilledBefore uint32
}

// CancelFIX pulls the FIX orders that match all it states, and blocks nothing.
// It yields a Protection for each MPID and class in which it finds some, and
// so nothing if there are none.
type CancelFIX struct {
	// Kind is KindMassCancel, KindFailure, or KindDisconnect, which takes only
	// orders with CancelOnDisconnect. It must state a Member or a Port.
	Kind   ProtectionKind
	Member market.MemberID
	Class  market.ClassID
	Root   string // the OCC symbol, of which a class can have several
	TIF    TIF
	// Source.Port is the port through which the orders came, as well as the request.
	Source
	ClientRef string // of the request, as are Parties
	Parties   Parties
}

// Note journals what a gateway needs in order to say the same after a replay,
// such as the fields of a request that it refuses. It yields nothing.
type Note struct {
	Port market.PortID
	Text string // in the gateway's own form
}

func (*CancelFIX) command() {}
func (*Note) command()      {}
