package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// A member that is not a maker takes about this long to reset after a purge.
const resetDelay = 5 * time.Second

// Any member reopens one side of a series about this soon.
const sideResetDelay = 500 * time.Millisecond

// part is how a member trades. It is told of the events that concern it as
// they happen, and is trusted not to act on one until its latency has passed.
type part interface {
	start()
	// admitted says that a class has begun to take the member's orders, for the day or after a reset.
	admitted(c *class)
	moved(c *class, change float64, sudden bool)
	notify(s *series, e event.Event)
	purgedBy(c *class, kind event.ProtectionKind)
	// reopened says that one side of a series in the class takes orders again.
	reopened(c *class)
}

// desk is what all simulated members share: an identity, and the way back from a purge.
type desk struct {
	world     *world
	id        market.MemberID
	part      part
	orders    uint64 // the latest client id
	pause     time.Duration
	purged    []bool // by class index, until the member resets
	holds     []hold
	stopped   []seriesSide    // by single side protection
	calling   bool            // an operator is looking into its holds
	down      bool            // its line or its system
	selfTrade map[*venue]bool // where it has asked for the protection; nil if it does not want it
	// recovered says that the engine knew the member before the simulator started.
	recovered bool
}

type seriesSide struct {
	series *series
	side   market.Side
}

// hold is a block that only an operator can lift, in one class or with none on a whole engine.
type hold struct {
	venue *venue
	class market.ClassID
	kind  event.ProtectionKind
	fix   bool // the RPM of FIX orders
}

func (w *world) makeMembers() {
	var brokerShares float64
	for _, m := range w.Config.Members {
		brokerShares += cmp.Or(m.Broker, new(config.Broker)).Share
	}
	w.desks = make([]*desk, len(w.Config.Members))
	for i, m := range w.Config.Members {
		d := &desk{world: w, id: market.MemberID(i + 1), pause: resetDelay, purged: make([]bool, len(w.classes))}
		switch {
		case m.Maker != nil:
			d.part = newMaker(d, m.Maker)
		case m.Broker != nil:
			d.part = newBroker(d, m.Broker, m.Broker.Share/brokerShares)
		case m.Sweeper != nil:
			d.part = &sweeper{Sweeper: m.Sweeper, desk: d}
		default:
			continue
		}
		if w.live {
			// Orders carried over from earlier days keep their client ids.
			d.orders = uint64(w.Date) * 10_000_000
		}
		if m.SelfTrade {
			d.selfTrade = map[*venue]bool{}
		}
		w.desks[i] = d
	}
}

// recall notes an order from before a recovery, so that no client id is used twice.
func (d *desk) recall(e *event.Accepted) {
	if d != nil {
		d.recovered, d.orders = true, max(d.orders, e.ClientID)
	}
}

func (d *desk) start() {
	d.part.start()
	d.callOperator()
	for _, at := range d.stopped {
		d.resetSideLater(at)
	}
	for _, c := range d.world.classes {
		if c.state != event.Closed {
			d.enter(c)
		}
	}
}

// enter begins the member's day in a class. After a recovery it no longer
// knows what it has resting, so it pulls everything and starts afresh.
func (d *desk) enter(c *class) {
	if d.selfTrade != nil && !d.selfTrade[c.venue] {
		d.selfTrade[c.venue] = true
		c.send(&event.SetSelfTrade{Member: d.id})
	}
	if d.recovered && !d.purged[c.index] {
		c.send(&event.MassCancel{Member: d.id, Class: c.id, Scope: event.Hybrid})
	}
	if d.purged[c.index] {
		d.reset(c)
	} else {
		d.part.admitted(c)
	}
}

func (d *desk) protected(v *venue, e *event.Protection) {
	w, c := d.world, v.class(e.Class)
	if h := (hold{v, e.Class, e.Kind, e.FIX}); e.Class == 0 || e.Kind == event.KindARM2Class {
		d.holdChanged(h, e.Action)
		return
	}
	if s := w.find(v, e.Instrument); s != nil && e.Kind == event.KindSSP {
		d.sideChanged(seriesSide{s, e.Side}, e.Action)
	}
	if c == nil || e.FIX || e.Kind == event.KindSSP || e.Kind == event.KindSLAP || e.Action == event.Warning {
		return
	}
	d.purged[c.index] = e.Action == event.Trigger
	if w.started && e.Action == event.Trigger {
		d.resetLater(c)
		d.part.purgedBy(c, e.Kind)
	}
}

func (d *desk) holdChanged(h hold, action event.ProtectionAction) {
	switch held := slices.Contains(d.holds, h); {
	case action == event.Trigger && !held:
		d.holds = append(d.holds, h)
		if d.world.started {
			d.callOperator()
		}
	case action == event.Lifted && held:
		d.holds = slices.DeleteFunc(d.holds, func(other hold) bool { return other == h })
		for _, c := range h.venue.classes {
			if c != nil && d.world.started && d.purged[c.index] {
				d.resetLater(c)
			}
		}
	}
}

func (d *desk) held(c *class) bool {
	return slices.ContainsFunc(d.holds, func(h hold) bool { return h.venue == c.venue && (h.class == 0 || h.class == c.id) })
}

// The pause starts once even the slowest member has heard of the purge.
func (d *desk) resetLater(c *class) {
	d.world.after(moveGapMin+d.world.jitter(d.pause), func() { d.reset(c) })
}

func (d *desk) reset(c *class) {
	if !d.purged[c.index] || d.down || d.held(c) || c.state == event.Closed {
		return
	}
	c.send(&event.Reset{Member: d.id, Class: c.id})
	d.purged[c.index] = false
	d.part.admitted(c)
}

func (d *desk) sideChanged(at seriesSide, action event.ProtectionAction) {
	d.stopped = slices.DeleteFunc(d.stopped, func(other seriesSide) bool { return other == at })
	if action == event.Trigger {
		d.stopped = append(d.stopped, at)
		if d.world.started {
			d.resetSideLater(at)
		}
	}
}

func (d *desk) resetSideLater(at seriesSide) {
	d.world.after(d.world.jitter(sideResetDelay), func() {
		at.series.class.send(&event.ResetSide{Member: d.id, Instrument: at.series.id, Side: at.side})
		d.part.reopened(at.series.class)
	})
}

// shutOut reports whether the member knows better than to send an order in a class.
func (d *desk) shutOut(c *class) bool { return d.purged[c.index] || d.held(c) }
