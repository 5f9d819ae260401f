// Package foi speaks FIX Order Interface 1.1d for a whole venue: it routes its
// ports' requests to the engines as commands, and reports what they do.
//
// Reports depend only on the journals, so a replay makes each one again, with
// the same ExecID, and the sessions keep those that they lack. A request that
// the gateway refuses is journaled with its answer. Nothing is posted before
// the commit that covers it.
//
// A port's pipelined requests share one turn on the floor, and each is complete
// before the next begins, so no cancel or replace is ever pending. A Gateway
// remembers every ClOrdID and order of the day.
package foi

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/market"
)

// Options say how a Gateway runs.
type Options struct {
	Dir  string // for the day's session files
	Sync bool   // as in floor.Options
	Log  *slog.Logger
	// Limits are by default those that docs/fix.md states.
	Limits Limits
}

// Limits bound what a client may do.
type Limits struct {
	// Pause is how long a port refuses logons after cancel on disconnect.
	Pause time.Duration
	// Requests is how many ClOrdIDs a port may use in a day. After that it can only cancel.
	Requests int
}

var defaultLimits = Limits{Pause: 5 * time.Second, Requests: 10_000_000}

// Gateway holds a venue's FIX ports. It implements floor.Spanning.
type Gateway struct {
	options Options
	floor   *floor.Floor
	ports   []*port // by id; nil for another protocol's
	serves  bool    // it has a port
	members []market.Member
	makers  map[string]string // each market maker's firm, by MPID
	desks   []*desk
	classes map[string]class // by OCC symbol
	series  map[seriesName]market.InstrumentID

	// names has every ClOrdID that has been used. One that names no order is nil.
	names        map[name]*order
	lastClientID uint64
	outbox       outbox
}

// class is where an OCC symbol trades.
type class struct {
	desk *desk
	id   market.ClassID
}

type seriesName struct {
	root    string
	expiry  market.Date
	putCall market.PutCall
	strike  market.Price
}

type name struct {
	member  market.MemberID
	clOrdID string
}

// New attaches a Gateway to a floor that has no engines yet.
func New(f *floor.Floor, o Options) *Gateway {
	if o.Limits == (Limits{}) {
		o.Limits = defaultLimits
	}
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	g := &Gateway{
		options: o, floor: f, makers: map[string]string{}, classes: map[string]class{},
		series: map[seriesName]market.InstrumentID{}, names: map[name]*order{}, lastClientID: event.FirstFIXClientID,
	}
	f.Attach(g)
	return g
}

// Join implements floor.Spanning. Every engine has the same members and ports, so the first's are taken.
func (g *Gateway) Join(s *market.Session) (floor.Tap, error) {
	d := &desk{Gateway: g, number: s.Engine, live: map[liveKey]*order{}}
	if g.desks = append(g.desks, d); len(g.desks) > 1 {
		return d, nil
	}
	g.members, g.ports = s.Members, make([]*port, len(s.Ports)+1)
	for _, m := range s.Members {
		if m.Role == market.MarketMaker {
			g.makers[m.MPID] = m.Firm
		}
	}
	for i, terms := range s.Ports {
		if terms.Protocol != market.FIX {
			continue
		}
		id := market.PortID(i + 1)
		p, err := g.openPort(id, terms, filepath.Join(g.options.Dir, fmt.Sprintf("%s-fix-%d.session", s.Venue, id)))
		if err != nil {
			return nil, fmt.Errorf("FIX port %s: %w", terms.CompID, err)
		}
		g.ports[id], g.serves = p, true
	}
	return d, nil
}

// port returns a FIX port, or nil.
func (g *Gateway) port(id market.PortID) *port {
	if int(id) >= len(g.ports) {
		return nil
	}
	return g.ports[id]
}

// Serve accepts a port's connections in the background until Close, which
// closes the listener. Call it once every engine is launched.
func (g *Gateway) Serve(id market.PortID, l net.Listener) {
	if p := g.port(id); p != nil {
		p.session.Serve(l)
		return
	}
	g.options.Log.Error("the port is not served: the venue has no such FIX port", "port", id)
	_ = l.Close()
}

// Connected reports whether a client is logged on to a port.
func (g *Gateway) Connected(id market.PortID) bool {
	p := g.port(id)
	return p != nil && p.session.Connected()
}

// Close logs every client out with the text, and cancels nothing. Call it after the floor's Close.
func (g *Gateway) Close(text string) error {
	var closing sync.WaitGroup
	errs := make([]error, len(g.ports))
	for i, p := range g.ports {
		if p != nil {
			closing.Go(func() { errs[i] = p.session.Close(text) })
		}
	}
	closing.Wait()
	return errors.Join(errs...)
}
