package rerun

import (
	"maps"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Two triggers this close together are one episode: the same sweep, caught a
// few fills sooner or later. It is ARM's shortest period.
const sameEpisode = 100 * time.Millisecond

func together(a, b market.Time) bool {
	return a != 0 && b != 0 && time.Duration(a-b).Abs() <= sameEpisode
}

func purgeable(t *event.Terms) bool { return t.Entry != event.FIX && !t.Immediate() }

// isHold reports whether an event starts or ends an automatic hold, which only the operator lifts.
func isHold(e *event.Protection) bool {
	return automatic(e.Kind) && e.Action != event.Warning && (e.Class == 0 || e.Kind == event.KindARM2Class)
}

// isBlock reports whether an event starts or ends a block on a whole class, which the member resets.
func isBlock(e *event.Protection) bool {
	return e.Class != 0 && !e.FIX && e.Action != event.Warning && e.Kind != event.KindARM2Class && e.Kind != event.KindSSP && e.Kind != event.KindSLAP
}

type holdKey struct {
	place
	kind event.ProtectionKind
	fix  bool // the RPM of FIX orders
}

type sideKey struct {
	member     market.MemberID
	instrument market.InstrumentID
	side       market.Side
}

// order is a resting order that ARM can pull.
type order struct {
	event.Enter
	open market.Qty
	mid  market.Price // twice the midpoint when the member priced it; zero if there was none
	base market.Price // its price then
}

// slot is how a member names an order, which unlike its id is the same in both worlds.
type slot struct {
	sideKey
	entry    event.Entry
	clientID uint64
}

func (o *order) slot() slot {
	return slot{sideKey{o.Member, o.Instrument, o.Side}, o.Entry, o.ClientID}
}

type book map[event.OrderID]*order

// oldestFirst returns copies, which sending commands leaves alone.
func (b book) oldestFirst() (orders []order) {
	for _, id := range slices.Sorted(maps.Keys(b)) {
		orders = append(orders, *b[id])
	}
	return orders
}

// The two worlds that an account is followed in.
const (
	recorded = iota
	replayed
)

// standing is an account's state in one world.
type standing struct {
	orders    book
	blockedBy event.ProtectionKind
	blockedAt market.Time
	slap      event.SLAPCodes // purged, and not yet reset
}

// account is one MPID in one class.
type account struct {
	place
	in [2]standing
	// silent runs from a recorded automatic purge to the next recorded resting
	// order. Meanwhile pulled is the last that the record says of what the member wanted.
	silent    bool
	pulled    []order
	following bool        // a repricing is on its way
	resetAt   market.Time // of the modeled reset; earlier timers are void
}

func (v *venue) account(member market.MemberID, class market.ClassID) *account {
	a := &v.classes[class].accounts[member]
	if a.member == 0 {
		a.place, a.in[recorded].orders, a.in[replayed].orders = place{v.index, member, class}, book{}, book{}
	}
	return a
}

func (v *venue) accountFor(member market.MemberID, id market.InstrumentID) *account {
	return v.account(member, v.series[id].class)
}

// track keeps one world's orders, blocks and holds.
func (v *venue) track(world int, e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		if !purgeable(&e.Terms) || e.Open == 0 {
			return
		}
		o := v.spare
		if v.spare = nil; o == nil {
			o = new(order)
		}
		*o = order{event.Enter{Member: e.Member, Instrument: e.Instrument, Terms: e.Terms}, e.Open, v.series[e.Instrument].mid(), e.Price}
		if v.moving != nil {
			o.mid, o.base = v.moving.mid, v.moving.base // so that rounding does not add up
		}
		v.accountFor(e.Member, e.Instrument).in[world].orders[e.Order] = o
	case *event.Canceled:
		v.reduce(v.accountFor(e.Member, e.Instrument).in[world].orders, e.Order, e.Qty)
	case *event.Executed:
		if e.Action == event.Trade {
			v.reduce(v.accountFor(e.Member, e.Instrument).in[world].orders, e.Order, e.Qty)
		}
	case *event.Protection:
		since := e.Time
		if e.Action == event.Lifted {
			since = 0
		}
		switch {
		case isHold(e):
			v.holds[world][holdKey{place{v.index, e.Member, e.Class}, e.Kind, e.FIX}] = since
		case e.Kind == event.KindSSP:
			v.sides[world][sideKey{e.Member, e.Instrument, e.Side}] = since
		case e.Kind == event.KindSLAP:
			v.account(e.Member, e.Class).in[world].slap = e.SLAPHeld
		case isBlock(e):
			s := &v.account(e.Member, e.Class).in[world]
			if s.blockedBy, s.blockedAt = e.Kind, since; since == 0 {
				s.blockedBy = 0
			} else {
				s.slap = 0
			}
		}
	}
}

func (v *venue) reduce(b book, id event.OrderID, qty market.Qty) {
	if o := b[id]; o != nil {
		if o.open -= qty; o.open <= 0 {
			delete(b, id)
			v.spare = o
		}
	}
}

func (a *account) holdKeys() [3]holdKey {
	engine := place{a.engine, a.member, 0}
	return [3]holdKey{{a.place, event.KindARM2Class, false}, {engine, event.KindARM2Firm, false}, {engine, event.KindRPM, false}}
}

func (v *venue) held(a *account) bool {
	keys := a.holdKeys()
	return slices.ContainsFunc(keys[:], func(k holdKey) bool { return v.holds[replayed][k] != 0 })
}

// recordResets reports whether the record's own reset is the answer to the
// replayed block: both worlds are in the same episode under the same holds, or
// the member was out anyway, by its own mass cancel or a disconnect.
func (v *venue) recordResets(a *account) bool {
	was, is := &a.in[recorded], &a.in[replayed]
	if was.blockedBy == 0 {
		return false
	}
	if !automatic(was.blockedBy) || !automatic(is.blockedBy) {
		return true
	}
	for _, k := range a.holdKeys() {
		if (v.holds[recorded][k] == 0) != (v.holds[replayed][k] == 0) {
			return false
		}
	}
	return together(was.blockedAt, is.blockedAt)
}
